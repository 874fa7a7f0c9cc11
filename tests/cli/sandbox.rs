//! A folder to run `cpt` in, cut off from the network and from the user's own files.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use serde_json::Value;
use tempfile::TempDir;

pub const CPT: &str = env!("CARGO_BIN_EXE_cpt");

/// Two lidars on the plain of [`Sandbox::with_plain`] that measure both its turbines.
pub const LIDARS: &str = "[[lidars]]\nname = 'south'\nx = 530000\ny = 6178800\n\n[[lidars]]\nname = 'east'\nx = 531400\ny = 6180000\n";

pub struct Sandbox(TempDir);

pub struct Run {
    pub code: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Run {
    pub fn of(command: &mut Command) -> Self {
        let Output { status, stdout, stderr } = command.output().unwrap();
        Self {
            code: status.code(),
            stdout: String::from_utf8(stdout).unwrap(),
            stderr: String::from_utf8(stderr).unwrap(),
        }
    }

    #[track_caller]
    pub fn succeeds(self) -> Self {
        assert_eq!(self.code, Some(0), "{}", self.stderr);
        self
    }

    /// Exit status 1, with one message that holds all of `words`.
    #[track_caller]
    pub fn fails_saying(self, words: &[&str]) {
        assert_eq!((self.code, self.stderr.lines().count()), (Some(1), 1), "{}", self.stderr);
        assert!(
            words.iter().all(|word| self.stderr.contains(word)),
            "{words:?} are not all in: {}",
            self.stderr
        );
    }
}

impl Sandbox {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    /// With `t.csv`, two turbines on `plain.asc`, which is 100 m high; and `p.toml`, a project of
    /// them that ends with `more`.
    pub fn with_plain(more: &str) -> Self {
        let sandbox = Self::new();
        let header = "ncols 100\nnrows 100\nxllcorner 525000\nyllcorner 6175000\ncellsize 100\n";
        sandbox.write(
            "plain.asc",
            &(header.to_owned() + &format!("{}\n", "100 ".repeat(100)).repeat(100)),
        );
        sandbox.write("t.csv", "name,x,y,hub_height\nA,530000,6180000,80\nB,530300,6180200,80\n");
        let project = "crs = 'EPSG:32630'\nturbines.file = 't.csv'\nsite.elevation = 'plain.asc'\nsite.land_cover = 'none'\n";
        sandbox.write("p.toml", &format!("{project}{more}"));
        sandbox
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, text: &str) {
        fs::write(self.path(name), text).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn json(&self, name: &str) -> Value {
        serde_json::from_str(&self.read(name)).unwrap()
    }

    pub fn command(&self, program: impl AsRef<Path>) -> Command {
        let mut command = Command::new(program.as_ref());
        command
            .current_dir(self.path(""))
            .env("CPT_OFFLINE", "1")
            .env_remove("DISPLAY")
            .env_remove("WAYLAND_DISPLAY");
        command.env("CPT_CACHE_DIR", self.path("cache")).env("CPT_STATE_DIR", self.path("state"));
        command
    }

    /// Runs `cpt` with arguments that are separated by spaces.
    pub fn cpt(&self, arguments: &str) -> Run {
        Run::of(self.command(CPT).args(arguments.split_whitespace()))
    }

    /// `cpt`, to run after `limits`, which are shell commands such as `ulimit -f 8`.
    pub fn limited(&self, limits: &str, arguments: &str) -> Command {
        let mut command = self.command("sh");
        command.args(["-c", &format!("{limits}; exec \"$0\" {arguments}"), CPT]);
        command
    }

    /// Every file under a folder that is not hidden, with its contents.
    pub fn files(&self, folder: &str) -> BTreeMap<String, Vec<u8>> {
        let mut files = BTreeMap::new();
        for entry in fs::read_dir(self.path(folder)).unwrap() {
            let name = entry.unwrap().file_name().into_string().unwrap();
            let within = format!("{folder}/{name}");
            if name.starts_with('.') {
                continue;
            } else if self.path(&within).is_dir() {
                files.extend(
                    self.files(&within)
                        .into_iter()
                        .map(|(inner, bytes)| (format!("{name}/{inner}"), bytes)),
                );
            } else {
                files.insert(name, fs::read(self.path(&within)).unwrap());
            }
        }
        files
    }
}
