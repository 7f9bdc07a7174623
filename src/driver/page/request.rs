//! Reads the fields of a request. One that is missing has a default, and an error is a message for the user.

use serde_json::Value;

use super::names::Named;
use crate::driver::Options;
use crate::lang::Language;
use crate::opt::Level;
use crate::source::Source;

pub struct Request(Value);

impl Request {
    pub fn parse(json: &[u8]) -> Result<Request, String> {
        match serde_json::from_slice(json) {
            Ok(fields) => Ok(Request(fields)),
            Err(error) => Err(format!("the request is not JSON: {error}")),
        }
    }

    pub fn has(&self, field: &str) -> bool {
        self.0.get(field).is_some()
    }

    pub fn text(&self, field: &str) -> &str {
        self.0[field].as_str().unwrap_or("")
    }

    /// The text of a field that is not blank.
    pub fn filled(&self, field: &str) -> Option<&str> {
        Some(self.text(field).trim()).filter(|text| !text.is_empty())
    }

    pub fn is_set(&self, field: &str) -> bool {
        self.0[field] == true
    }

    pub fn number(&self, field: &str) -> u64 {
        self.0[field].as_u64().unwrap_or(0)
    }

    pub fn bytes(&self, field: &str) -> Result<Vec<u8>, String> {
        serde_json::from_value(self.0[field].clone()).map_err(|error| error.to_string())
    }

    /// An array of the numbers of lines.
    pub fn lines(&self, field: &str) -> Result<Vec<u32>, String> {
        let lines: Option<_> =
            serde_json::from_value(self.0[field].clone()).map_err(|error| format!("{field}: {error}"))?;
        Ok(lines.unwrap_or_default())
    }

    /// A field that has one of the values of a flag.
    pub fn choice<T: Named>(&self, field: &str, default: T) -> Result<T, String> {
        self.0[field].as_str().map_or(Ok(default), |name| named(field, name))
    }

    pub fn choice_if_filled<T: Named>(&self, field: &str) -> Result<Option<T>, String> {
        self.filled(field).map(|name| named(field, name)).transpose()
    }

    /// The text of a field as a file. Without a `name`, the file is called after the field.
    pub fn source(&self, field: &str) -> Result<Source, String> {
        let name = self.0["name"].as_str().unwrap_or(field);
        Source::new(name, self.text(field).as_bytes()).map_err(|error| error.to_string())
    }

    /// The program, and how to compile it.
    pub fn program(&self) -> Result<(Source, Options), String> {
        let language = match self.text("language") {
            "" => None,
            name => Some(name.parse::<Language>().map_err(|error| error.to_string())?),
        };
        let level = self.choice("level", Level::O1)?;
        Ok((self.source("text")?, Options { language, level, ..Options::default() }))
    }
}

fn named<T: Named>(field: &str, name: &str) -> Result<T, String> {
    match T::NAMES.iter().find(|(known, _)| *known == name) {
        Some(&(_, choice)) => Ok(choice),
        None => Err(format!("`{name}` is no {field}")),
    }
}
