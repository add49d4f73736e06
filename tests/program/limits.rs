//! A file under a limit is read within 512 MiB, and one over it is refused with that limit.

use std::io::Write;
use std::path::PathBuf;
use std::process::Command;

use flate2::Compression;
use flate2::write::GzEncoder;
use tempfile::TempDir;

use crate::program::{fails, succeeds};

const MIB: usize = 1 << 20;
const SITE: &str = "site.name = 'a'\nsite.profile = 'vessel'\n";

struct Folder(TempDir);

impl Folder {
    fn new() -> Folder {
        Folder(TempDir::new().unwrap())
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, text: impl AsRef<[u8]>) {
        std::fs::write(self.path(name), text).unwrap();
    }

    /// A small file that unpacks to `head`, and then `piece` so many times.
    fn write_gzip(&self, name: &str, head: &str, piece: &str, times: usize) {
        let pack = |text: &str| {
            let mut member = GzEncoder::new(Vec::new(), Compression::fast());
            member.write_all(text.as_bytes()).unwrap();
            member.finish().unwrap()
        };
        self.write(name, [pack(head), pack(piece).repeat(times)].concat());
    }

    /// The program in this folder. It is aborted if it asks for more than 512 MiB.
    fn capped(&self, words: &str) -> Command {
        let mut command = Command::new("sh");
        command.args([
            "-c",
            "ulimit -d 524288 && exec \"$0\" \"$@\"",
            env!("CARGO_BIN_EXE_leadtime"),
        ]);
        command.args(words.split(' ')).current_dir(self.0.path());
        command
    }

    #[track_caller]
    fn refuses(&self, words: &str, why: &str) {
        let error = fails(&mut self.capped(words));
        assert!(error.contains(why), "{words}: {error:.500}");
    }
}

/// The costliest TOML that we know: tables within tables.
fn nested_tables(bytes: usize) -> String {
    let item = format!("{{{}a=1}},", "a.".repeat(60));
    format!("x = [{}]", item.repeat((bytes - 10) / item.len()))
}

#[test]
fn toml_is_read_up_to_its_limit_in_the_shape_that_costs_most() {
    let folder = Folder::new();
    folder.write("model.toml", nested_tables(MIB));
    folder.refuses("analyze network model.toml", "unknown field `x`");
    folder.write("model.toml", nested_tables(MIB + 200));
    for model in ["network", "controls", "response"] {
        folder.refuses(&format!("analyze {model} model.toml"), "at most 1 MiB");
    }
    folder.refuses("analyze tree model.toml", "1 MiB together");
    folder.refuses("check --config model.toml", "at most 256 KiB");
    folder.refuses("demo model.toml", "at most 256 KiB");
}

#[test]
fn the_variable_raises_the_limits() {
    let folder = Folder::new();
    folder.write("site.toml", format!("{SITE}#{}", "-".repeat(MIB / 4)));
    folder.refuses("check --config site.toml", "or raise LEADTIME_MEMORY_MIB");
    let mut check = folder.capped("check --config site.toml");
    succeeds(check.env("LEADTIME_MEMORY_MIB", "1024"));
    assert!(fails(check.env("LEADTIME_MEMORY_MIB", "1G")).contains("a whole number of MiB"));
}

#[test]
fn files_are_limited_alone_and_together() {
    let folder = Folder::new();
    folder.write("large.bif", " ".repeat(16 * MIB + 1));
    folder.refuses("analyze network large.bif", "larger than 16 MiB");
    folder.write("wide.net", format!("net {{}} node a {{ states = ({}); }}", "a ".repeat(500_001)));
    folder.refuses("analyze network wide.net", "500000 states in all");
    for name in ["a.xml", "b.xml"] {
        folder.write(name, " ".repeat(8 * MIB + 1));
    }
    folder.refuses("analyze tree a.xml b.xml", "more than 16 MiB together");
    folder.write("a.xml", format!("<opsa-mef>{}</opsa-mef>", "<a/>".repeat(1_000_000)));
    folder.refuses("analyze tree a.xml", "1000000 XML tags and attributes");
}

#[test]
fn a_small_gzip_with_one_huge_line_is_refused() {
    let folder = Folder::new();
    let head = r#"{"t":"2026-03-29T01:45:00Z","topic":"sys/state","payload":""#;
    folder.write_gzip("huge.gz", head, &"A".repeat(MIB), 70);
    folder.refuses("replay huge.gz", "a line may have 8 MiB, or 64 MiB under sys/");
    for (topic, values) in [("setup", 200_000), ("state", 1_500_000)] {
        let head = format!(r#"{{"t":"2026-03-29T01:45:00Z","topic":"sys/{topic}","payload":"#);
        folder.write("many.jsonl", format!("{head}[{}0]}}", "0,".repeat(values)));
        folder.refuses("replay many.jsonl", &format!("more than {values} values"));
    }
}

#[test]
fn tables_that_are_read_whole_are_limited_in_rows_and_in_bytes() {
    let folder = Folder::new();
    for header in ["id,time,lat,lon\n", "time,wave_height_m\n"] {
        folder.write_gzip("rows.gz", header, &"1\n".repeat(1000), 501);
        folder.refuses("decode rows.gz", "over 500000 rows");
        folder.write_gzip("bytes.gz", header, &format!("{}\n", " ".repeat(60_000)), 600);
        folder.refuses("decode bytes.gz", "over 32 MiB");
    }
}
