//! The man pages and the README, held to the commands.

use std::collections::BTreeSet;

use crate::common::installation::{COMMANDS, Installation};
use crate::common::{examples, pipe};

/// The flags that start the lines of a command's help.
fn flags_in_help(name: &str) -> BTreeSet<String> {
    let help = String::from_utf8(pipe(&format!("{name} --help"), "")).unwrap();
    let lines = help.lines().filter(|line| line.starts_with("  -") || line.starts_with("      --"));
    let flags =
        lines.flat_map(|line| line.split_whitespace().take_while(|word| word.starts_with('-')));
    flags.map(|flag| flag.trim_end_matches([',', '.']).to_owned()).collect()
}

/// The flags that head the items of a page's lists.
fn flags_in_page(page: &str) -> BTreeSet<String> {
    let mut flags = BTreeSet::new();
    for item in page.lines().filter(|line| line.starts_with(".It Fl ")) {
        let mut listing_flags = false;
        for word in item.split(' ').skip(1) {
            match word {
                "Fl" => listing_flags = true,
                "Ar" | "Cm" | "Ns" | "Li" | "Op" => listing_flags = false,
                "," | "|" => {}
                _ if listing_flags => drop(flags.insert(format!("-{word}"))),
                _ => {}
            }
        }
    }
    flags
}

#[test]
fn every_flag_is_in_its_page_and_every_flag_there_exists() {
    for (name, (_, page)) in COMMANDS.into_iter().zip(examples::pages()) {
        let (in_help, in_page) = (flags_in_help(name), flags_in_page(&page));
        assert!(in_help.contains("--output"));
        assert_eq!(in_help.difference(&in_page).next(), None, "not in {name}'s page");
        for hidden in in_page.difference(&in_help) {
            let run = crate::common::command(&format!("{name} {hidden}")).write_stdin("").output();
            let run = run.unwrap();
            let message = String::from_utf8(run.stderr).unwrap();
            assert!(matches!(run.status.code(), Some(0..=2)), "{name} {hidden}: {message}");
            assert!(!message.contains("unexpected argument"), "{name} {hidden}: {message}");
        }
    }
}

#[test]
fn every_page_has_its_sections() {
    for (name, page) in examples::pages() {
        for section in ["EXIT STATUS", "EXAMPLES", "LIMITS", "SEE ALSO"] {
            assert!(page.contains(&format!("\n.Sh {section}\n")), "{name} has no {section}");
        }
    }
}

#[test]
fn every_example_runs() {
    let installed = Installation::new();
    for (name, examples) in examples::all() {
        assert!(!examples.is_empty(), "{name}");
        let prepare = format!("mkdir {name}; cp windmill.hus {name}; ln -s . {name}/examples");
        installed.shell(&prepare).success();
        for example in examples.iter().filter(|example| !examples::needs_more(example)) {
            let run = installed.shell(&format!("cd {name}\n{example}"));
            run.append_context("example", example.clone()).success();
        }
    }
}
