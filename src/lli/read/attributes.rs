//! Linkage, attributes and metadata. They are read, so that a misspelt one is found, but change nothing here.

use super::Reader;
use crate::lli::scan::Kind;

const LINKAGES: &[&str] =
    &["private", "internal", "external", "extern_weak", "common", "weak", "weak_odr", "linkonce", "linkonce_odr"];
#[rustfmt::skip]
const OF_VALUES: &[&str] = &[
    "noundef", "signext", "zeroext", "inreg", "nonnull", "noalias", "nocapture", "nofree", "readonly", "readnone",
    "writeonly", "returned", "immarg",
];
#[rustfmt::skip]
const OF_FUNCTIONS: &[&str] = &[
    "nounwind", "noinline", "alwaysinline", "inlinehint", "optnone", "optsize", "minsize", "uwtable", "readonly",
    "readnone", "writeonly", "argmemonly", "noreturn", "norecurse", "nofree", "nosync", "willreturn", "mustprogress",
    "speculatable", "cold", "hot", "ssp", "sspstrong", "nobuiltin",
];
pub const FAST_MATH: &[&str] = &["fast", "nnan", "ninf", "nsz", "arcp", "contract", "afn", "reassoc"];

impl<'a> Reader<'a> {
    /// With the words that may follow it.
    pub(super) fn linkage(&mut self) -> Option<&'a str> {
        let linkage = self.take_any(LINKAGES);
        self.take_any(&["dso_local", "dso_preemptable"]);
        self.take_any(&["default", "hidden", "protected"]);
        linkage
    }

    pub(super) fn skip_any(&mut self, words: &[&str]) {
        while self.take_any(words).is_some() {}
    }

    pub(super) fn calling_convention(&mut self) {
        self.take_any(&["ccc", "fastcc", "coldcc"]);
    }

    /// Of a parameter, an argument or a result.
    pub(super) fn value_attributes(&mut self) -> Option<()> {
        loop {
            if self.take("align") {
                self.alignment()?;
            } else if self.take_any(&["dereferenceable", "dereferenceable_or_null"]).is_some() {
                self.expect("(")?;
                self.expect_kind(Kind::Integer, "a number of bytes")?;
                self.expect(")")?;
            } else if self.take_any(OF_VALUES).is_none() {
                return Some(());
            }
        }
    }

    pub(super) fn function_attributes(&mut self) -> Option<()> {
        loop {
            match self.peek().kind {
                Kind::Attributes => _ = self.advance(),
                Kind::Text => {
                    self.advance();
                    if self.take("=") {
                        self.expect_kind(Kind::Text, "a string")?;
                    }
                }
                _ if self.take_any(OF_FUNCTIONS).is_some() => {}
                _ => return Some(()),
            }
        }
    }

    /// The number after `align`.
    pub(super) fn alignment(&mut self) -> Option<()> {
        const LARGEST: u64 = 1 << 32;
        let number = self.expect_kind(Kind::Integer, "a number of bytes")?;
        if self.text(number).parse::<u64>().is_ok_and(|bytes| bytes.is_power_of_two() && bytes <= LARGEST) {
            return Some(());
        }
        self.error(number.span, "an alignment must be a power of 2").none()
    }

    /// `, align 4` and `, !dbg !7` after an instruction or a global.
    pub(super) fn trailers(&mut self, mut may_align: bool) -> Option<()> {
        while self.take(",") {
            if may_align && self.take("align") {
                self.alignment()?;
                continue;
            }
            self.expect_kind(Kind::Metadata, if may_align { "`align` or metadata" } else { "metadata or no `,`" })?;
            self.metadata()?;
            may_align = false;
        }
        Some(())
    }

    /// Whether a `,` comes next that starts no trailer.
    pub(super) fn take_comma_before_operand(&mut self) -> bool {
        if self.upcoming() != "," {
            return false;
        }
        let after = self.tokens[self.next + 1];
        after.kind != Kind::Metadata && self.text(after) != "align" && self.take(",")
    }

    /// `!3`, `!{…}` or `!DIFile(…)`.
    pub(super) fn metadata(&mut self) -> Option<()> {
        if self.take("!") {
            return self.skip_brackets("{", "}");
        }
        let name = self.expect_kind(Kind::Metadata, "metadata")?;
        if self.name(name).1.is_some() { Some(()) } else { self.skip_brackets("(", ")") }
    }

    pub(super) fn metadata_definition(&mut self) -> Option<()> {
        let name = self.advance();
        self.defined_metadata.insert(self.text(name));
        self.expect("=")?;
        self.take("distinct");
        self.metadata()
    }

    /// `attributes #0 = { nounwind }`
    pub(super) fn attribute_group(&mut self) -> Option<()> {
        self.advance();
        self.expect_kind(Kind::Attributes, "a number such as `#0`")?;
        self.expect("=")?;
        self.skip_brackets("{", "}")
    }

    fn skip_brackets(&mut self, opener: &str, closer: &str) -> Option<()> {
        self.expect(opener)?;
        let mut depth = 1;
        while depth > 0 {
            if self.starts_item() {
                return self.unexpected(&format!("`{closer}`")).none();
            }
            match self.upcoming() {
                text if text == opener => depth += 1,
                text if text == closer => depth -= 1,
                _ => {}
            }
            self.advance();
        }
        Some(())
    }
}
