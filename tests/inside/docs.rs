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
    let pages = files_in("../docs").into_iter().chain([testdata("../README.md")]);
    for page in pages.filter(|page| page.extension().unwrap() == "md") {
        for found in link.captures_iter(&fs::read_to_string(&page).unwrap()) {
            assert!(page.with_file_name(&found[1]).exists(), "{} links to {}", page.display(), &found[1]);
        }
    }
}
