//! The examples that need Python or Git.

use crate::common::installation::ROOT;
use crate::common::{pipe, prose, shell};

#[test]
fn python_reads_one_tensor_and_needs_no_other() {
    let header = r#"{"first":{"dtype":"U8","shape":[300000],"data_offsets":[0,300000]},
        "second":{"dtype":"F32","shape":[50,20],"data_offsets":[300000,304000]}}"#;
    let (len, tensor) = ((header.len() as u64).to_le_bytes(), prose(4000, 2));
    let model = [&len, header.as_bytes(), &prose(300_000, 1), &tensor].concat();
    let mut stream = pipe("huff -a planes --block-size 16K", model);
    stream[50_000] ^= 1;
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("model"), stream).unwrap();
    let read = |name| {
        shell(folder.path(), &format!("'{ROOT}/examples/read_tensor.py' model {name}")).assert()
    };
    read("second").success().stdout(tensor).stderr("F32 [50, 20]\n");
    read("first").code(1).stdout("");
    read("third").code(1).stderr("model has no tensor called third\n");
}

#[test]
fn git_stores_weights_compressed_and_checks_out_old_and_new() {
    let script = format!(
        "export GIT_CONFIG_GLOBAL=/dev/null GIT_CONFIG_NOSYSTEM=1
         git init -q; git config user.name test; git config user.email test@example.com
         seq 5000 > old.safetensors; git add .; git commit -qm old
         '{ROOT}/examples/git-filter.sh'
         seq 9000 > new.safetensors; : > empty.safetensors
         git add .gitattributes new.safetensors empty.safetensors; git commit -qm new
         git cat-file blob HEAD:new.safetensors | huff -d | cmp - <(seq 9000)
         git cat-file blob HEAD:old.safetensors | cmp - <(seq 5000)
         rm *.safetensors; git checkout -q .
         seq 5000 | cmp - old.safetensors; seq 9000 | cmp - new.safetensors
         cmp /dev/null empty.safetensors
         touch new.safetensors; git diff --exit-code new.safetensors"
    );
    shell(tempfile::tempdir().unwrap().path(), &script).assert().success();
}

#[test]
fn a_clone_gets_its_weights_back_and_a_colleague_pulls_sound_ones() {
    let script = format!(
        "export GIT_CONFIG_GLOBAL=$PWD/config GIT_CONFIG_NOSYSTEM=1
         git config --global user.name test; git config --global user.email test@example.com
         git init -q first; cd first; '{ROOT}/examples/git-filter.sh'; mkdir 'a b'
         for name in 'a b/kept' tuned edited gone; do seq 9000 > \"$name.safetensors\"; done
         git add .; git commit -qm weights; cd ..

         git clone -q first second; cd second; echo mine > edited.safetensors; rm gone.safetensors
         for twice in 1 2; do (cd 'a b'; '{ROOT}/examples/git-filter.sh'); done
         seq 9000 | cmp - 'a b/kept.safetensors'; git status --porcelain
         seq 7000 > tuned.safetensors; seq 50 | huff > coded.safetensors; touch 'a b'/*
         git add .; git commit -qm tuned

         cd ../first; git pull -q ../second
         seq 9000 | cmp - 'a b/kept.safetensors'; seq 7000 | cmp - tuned.safetensors
         seq 50 | cmp - coded.safetensors; cat edited.safetensors"
    );
    let run = shell(tempfile::tempdir().unwrap().path(), &script).assert();
    run.success().stdout(" M edited.safetensors\n D gone.safetensors\nmine\n");
}
