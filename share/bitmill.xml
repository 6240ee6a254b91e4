<?xml version="1.0" encoding="UTF-8"?>
<!-- The designs that husdump reads, but for CSV, most files of which are no designs. -->
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-embroidery-hus">
    <comment>Husqvarna Viking embroidery design</comment>
    <generic-icon name="image-x-generic"/>
    <glob pattern="*.hus"/>
    <magic>
      <match type="big32" offset="0" value="0x5bafc800"/>
      <match type="big32" offset="0" value="0x5dfcc800"/>
    </magic>
  </mime-type>
  <mime-type type="application/x-embroidery-vip">
    <comment>Pfaff embroidery design</comment>
    <generic-icon name="image-x-generic"/>
    <glob pattern="*.vip"/>
    <magic>
      <match type="big32" offset="0" value="0x5dfc9001"/>
    </magic>
  </mime-type>
  <mime-type type="application/x-embroidery-dst">
    <comment>Tajima embroidery design</comment>
    <generic-icon name="image-x-generic"/>
    <glob pattern="*.dst"/>
    <magic>
      <match type="string" offset="0" value="LA:">
        <match type="string" offset="19" value="\rST:"/>
      </match>
    </magic>
  </mime-type>
  <mime-type type="application/x-embroidery-pes">
    <comment>Brother embroidery design</comment>
    <generic-icon name="image-x-generic"/>
    <glob pattern="*.pes"/>
    <magic>
      <match type="string" offset="0" value="#PES0"/>
    </magic>
  </mime-type>
  <mime-type type="application/x-embroidery-pec">
    <comment>Brother embroidery design</comment>
    <generic-icon name="image-x-generic"/>
    <glob pattern="*.pec"/>
    <magic>
      <match type="string" offset="0" value="#PEC0"/>
    </magic>
  </mime-type>
  <mime-type type="application/x-embroidery-vp3">
    <comment>Husqvarna Viking and Pfaff embroidery design</comment>
    <generic-icon name="image-x-generic"/>
    <glob pattern="*.vp3"/>
    <magic>
      <match type="string" offset="0" value="%vsm%\0"/>
    </magic>
  </mime-type>
  <mime-type type="application/x-embroidery-shv">
    <comment>Husqvarna Viking embroidery design</comment>
    <generic-icon name="image-x-generic"/>
    <glob pattern="*.shv"/>
  </mime-type>
  <mime-type type="application/x-embroidery-jef">
    <comment>Janome embroidery design</comment>
    <generic-icon name="image-x-generic"/>
    <glob pattern="*.jef"/>
    <glob pattern="*.jef+"/>
  </mime-type>
  <mime-type type="application/x-embroidery-pcs">
    <comment>Pfaff embroidery design</comment>
    <generic-icon name="image-x-generic"/>
    <glob pattern="*.pcs"/>
  </mime-type>
  <mime-type type="application/x-embroidery-xxx">
    <comment>Singer embroidery design</comment>
    <generic-icon name="image-x-generic"/>
    <glob pattern="*.xxx"/>
  </mime-type>
  <mime-type type="application/x-embroidery-sew">
    <comment>Janome embroidery design</comment>
    <generic-icon name="image-x-generic"/>
    <glob pattern="*.sew"/>
  </mime-type>
  <mime-type type="application/x-embroidery-exp">
    <comment>Melco embroidery design</comment>
    <generic-icon name="image-x-generic"/>
    <glob pattern="*.exp"/>
  </mime-type>
</mime-info>
