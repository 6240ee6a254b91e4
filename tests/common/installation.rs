//! The commands under test, installed by `make install` in a scratch folder.

use std::path::PathBuf;

use assert_cmd::Command;

pub const ROOT: &str = env!("CARGO_MANIFEST_DIR");
pub const COMMANDS: [&str; 6] = ["huff", "npf", "dpql", "dpqlz", "husdump", "emod"];

pub struct Installation(pub tempfile::TempDir);

impl Installation {
    pub fn new() -> Self {
        let installation = Self(tempfile::tempdir_in(env!("CARGO_TARGET_TMPDIR")).unwrap());
        installation.make("install");
        std::fs::create_dir(installation.work()).unwrap();
        let sample = installation.prefix().join("share/bitmill/windmill.hus");
        std::fs::copy(sample, installation.work().join("windmill.hus")).unwrap();
        installation
    }

    pub fn make(&self, goal: &str) {
        let built = super::path_of("huff").parent().unwrap().display().to_string();
        let mut make = Command::new("make");
        make.args(["-C", ROOT, goal, "PREFIX=/opt/mill", "CARGO=false"]).env_remove("MAKEFLAGS");
        make.args([format!("BIN={built}"), format!("--old-file={built}/.built")]);
        make.arg(format!("DESTDIR={}/stage", self.0.path().display())).assert().success();
    }

    pub fn prefix(&self) -> PathBuf {
        self.0.path().join("stage/opt/mill")
    }

    /// A folder that holds the sample design.
    pub fn work(&self) -> PathBuf {
        self.0.path().join("work")
    }

    /// Runs a script in [`work`](Self::work), as if the prefix were `/usr/local`.
    pub fn shell(&self, script: &str) -> assert_cmd::assert::Assert {
        let prefix = self.prefix().display().to_string();
        let mut shell = super::shell(&self.work(), &script.replace("/usr/local", &prefix));
        shell.env("PATH", format!("{prefix}/bin:{}", std::env::var("PATH").unwrap()));
        shell.env("MAKEFLAGS", format!("-I{prefix}/include")).env_remove("MAKELEVEL").assert()
    }
}
