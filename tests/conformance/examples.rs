//! The examples that need Git.

use crate::common::installation::ROOT;
use crate::common::shell;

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
