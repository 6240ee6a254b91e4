//! The examples in the man pages and the README.

use super::installation::{COMMANDS, ROOT};

/// Each page's name and its source.
pub fn pages() -> Vec<(String, String)> {
    let names = COMMANDS.map(|name| format!("{name}.1")).into_iter().chain(["bitmill.7".into()]);
    names.map(|name| (name.clone(), read(&format!("man/{name}")))).collect()
}

fn read(path: &str) -> String {
    std::fs::read_to_string(format!("{ROOT}/{path}")).unwrap()
}

/// Each document's name and its examples, which run in order in one folder.
pub fn all() -> Vec<(String, Vec<String>)> {
    let readme = read("README.md");
    let fenced =
        readme.split("```sh\n").skip(1).map(|rest| rest.split("```").next().unwrap().into());
    let of_pages = pages().into_iter().map(|(name, page)| (name, displays(&page)));
    of_pages.chain([("README.md".into(), fenced.collect())]).collect()
}

fn displays(page: &str) -> Vec<String> {
    let section = page.split("\n.Sh ").find(|section| section.starts_with("EXAMPLES")).unwrap();
    let (mut lines, mut found) = (section.lines(), Vec::new());
    while let Some(line) = lines.next() {
        if let Some(display) = line.strip_prefix(".Dl ") {
            found.push(display.to_owned());
        } else if line.starts_with(".Bd -literal") {
            let display: Vec<_> = lines.by_ref().take_while(|&line| line != ".Ed").collect();
            found.push(display.join("\n"));
        }
    }
    let unescaped =
        |display: &String| display.replace(r"\&", "").replace(r"\(aq", "'").replace(r"\e", r"\");
    found.iter().map(unescaped).collect()
}

/// Whether the example needs a program that `make test` must do without.
pub fn needs_more(example: &str) -> bool {
    example.contains("parallel ")
}
