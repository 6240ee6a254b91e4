<?xml version="1.0" encoding="UTF-8"?>
<!-- The designs that husdump reads, but for CSV, most files of which are no designs.
     A glob wins without a look at the content, so a suffix that other files share has none. -->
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
    <!-- AutoCAD's sheet sets are *.dst too. -->
    <magic>
      <match type="string" offset="0" value="LA:">
        <match type="string" offset="19" value="\rST:"/>
      </match>
    </magic>
  </mime-type>
  <mime-type type="application/x-embroidery-pes">
    <comment>Brother embroidery design</comment>
    <generic-icon name="image-x-generic"/>
    <!-- MPEG's elementary streams are *.pes too. -->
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
    <!-- Expect scripts and linkers' export files are *.exp too. A design has no header, and one
         jump is how a Python pickle opens, so it takes two codes to tell. -->
    <magic priority="20">
      <match type="string" offset="0:16" value="\x80\x04\0\0\x80\x04" mask="0xffff0000ffff"/>
      <match type="string" offset="0:16" value="\x80\x02\0\0\x80\x02" mask="0xffff0000ffff"/>
      <match type="string" offset="0:64" value="\x80\x01\0\0\x80\x04"/>
      <match type="string" offset="0" value="\x80\x04">
        <match type="string" offset="4:60" value="\x80\x04"/>
        <match type="string" offset="4:4000" value="\x80\x80\x07\0"/>
        <match type="string" offset="4:4000" value="\x80\x01\0\0\x80\x04"/>
      </match>
      <match type="string" offset="0" value="\x80\x02">
        <match type="string" offset="4:60" value="\x80\x02"/>
        <match type="string" offset="4:4000" value="\x80\x80\x07\0"/>
        <match type="string" offset="4:4000" value="\x80\x01\0\0\x80\x02"/>
      </match>
    </magic>
  </mime-type>
</mime-info>
