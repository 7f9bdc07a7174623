//! The manual says what the product does.

use std::fs;

use assert_cmd::Command;
use regex::Regex;

use crate::common::{files_in, testdata};

#[test]
fn each_command_of_the_tour_prints_the_lines_that_it_shows() {
    let tour = fs::read_to_string(testdata("../docs/tour.md")).unwrap().replace('\r', "");
    let excerpts: Vec<_> = tour.split("```console\n$ coursec ").skip(1).collect();
    assert!(excerpts.len() > 5);
    for excerpt in excerpts {
        let (command, lines) = excerpt.split_once("```").unwrap().0.split_once('\n').unwrap();
        let mut coursec = Command::new(env!("CARGO_BIN_EXE_coursec"));
        let output = coursec.args(command.split(' ')).current_dir(testdata("pl0")).output().unwrap();
        let printed = String::from_utf8_lossy(&output.stdout);
        assert!(printed.contains(lines), "coursec {command}\n{printed}");
    }
}

#[test]
fn each_link_to_a_file_leads_to_one() {
    let link = Regex::new(r"\]\(([^):#]+)[)#]").unwrap();
    let pages =
        files_in("../docs").into_iter().chain(["../README.md", "../README.zh.md", "../CONTRIBUTING.md"].map(testdata));
    for page in pages.filter(|page| page.extension().unwrap() == "md") {
        for found in link.captures_iter(&fs::read_to_string(&page).unwrap()) {
            assert!(page.with_file_name(&found[1]).exists(), "{} links to {}", page.display(), &found[1]);
        }
    }
}

/// The words differ, and so do the comments on the commands.
#[test]
fn the_chinese_readme_has_the_same_commands_links_and_figures() {
    let facts = |name: &str| {
        let text = fs::read_to_string(testdata(name)).unwrap();
        let fact = Regex::new(
            r"(?m)^(?:\$ )?(?:cargo|coursec|\.ci/site) [[:ascii:]&&[^#\n]]*(?:#|$)|\]\(docs/[^)]*\)|\d\.\d+",
        )
        .unwrap();
        let mut found: Vec<_> = fact.find_iter(&text).map(|each| each.as_str().to_owned()).collect();
        found.sort();
        found
    };
    let english = facts("../README.md");
    assert!(english.len() > 30);
    assert_eq!(facts("../README.zh.md"), english);
}
