//! The README and the manual stay true: their links lead somewhere, and the flags that they name exist.
//! tests/python/test_manual.py runs their examples.

use std::{
    fs,
    path::{Path, PathBuf},
};

use crate::support::{Folder, repo};

/// The files directly in a `folder` of the repository that have this `extension`.
fn files(folder: &str, extension: &str) -> Vec<PathBuf> {
    let paths = fs::read_dir(repo(folder)).unwrap().map(|entry| entry.unwrap().path());
    paths.filter(|path| path.extension().is_some_and(|end| end == extension)).collect()
}

fn pages() -> Vec<PathBuf> {
    [vec![repo("README.md").into()], files("docs", "md")].concat()
}

fn read(path: &Path) -> String {
    fs::read_to_string(path).unwrap().replace("\r\n", "\n")
}

/// A page without its fenced code.
fn prose(page: &Path) -> String {
    read(page).split("```").step_by(2).collect()
}

/// The names by which GitHub links to the headings of a page.
fn anchors(page: &Path) -> Vec<String> {
    let anchor = |heading: &str| {
        let words = heading.trim_start_matches('#').trim().to_lowercase().replace(' ', "-");
        words.replace(|letter: char| !letter.is_alphanumeric() && !"-_".contains(letter), "")
    };
    prose(page).lines().filter(|line| line.starts_with('#')).map(anchor).collect()
}

#[test]
fn every_link_leads_to_a_file_and_a_heading() {
    let mut checked = 0;
    for page in pages() {
        for rest in prose(&page).split("](").skip(1).filter(|rest| !rest.starts_with("http")) {
            let link = rest.split_once(')').unwrap().0;
            let (file, anchor) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() { page.clone() } else { page.with_file_name(file) };
            let found = target.exists() && (anchor.is_empty() || anchors(&target).contains(&anchor.into()));
            assert!(found, "{} links to {link}", page.display());
            checked += 1;
        }
    }
    assert!(checked > 50, "{checked}");
}

#[test]
fn every_flag_in_the_prose_belongs_to_a_command_or_a_tool() {
    let folder = Folder::new();
    let overview = folder.ok(&["--help"]);
    let names = overview.lines().filter_map(|line| line.strip_prefix("  ")?.split(' ').next());
    let mut known: String = files("tools", "py").iter().map(|tool| read(tool)).collect();
    for name in names.filter(|name| name.starts_with(char::is_alphabetic)) {
        known += &folder.ok(&["help", name]);
    }
    let apart = |letter: char| !letter.is_alphanumeric() && letter != '-';
    let mut checked = 0;
    for page in pages() {
        for rest in prose(&page).split('`').filter(|rest| rest.starts_with("--")) {
            let flag = rest.split(apart).next().unwrap();
            assert!(known.split(apart).any(|word| word == flag), "{} names {flag}", page.display());
            checked += 1;
        }
    }
    assert!(checked > 30, "{checked}");
}
