//! `dump`: one stage of the compiler.

use coursec::Language;

use super::arguments::Dump;
use super::{SUCCESS, Status, files, pictures, terminal};

pub fn dump(arguments: Dump, language: Option<Language>) -> Status {
    let output = arguments.output.as_deref().unwrap_or(files::standard_stream());
    files::refuse_to_overwrite(output, [arguments.file.as_path()])?;
    let format = pictures::format_for(output, arguments.format);
    let source = files::read(&arguments.file)?;
    let dumped = coursec::dump(&source, arguments.stage.into(), format.into(), &arguments.compile.options(language));
    let status = terminal::report(&source, &dumped.diagnostics);

    // The dump of a faulty program is worth a look, but should not replace a good file.
    let may_write = status == SUCCESS || files::is_standard_stream(output);
    if may_write && let Some(text) = dumped.value {
        pictures::write(output, &text)?;
    }
    Ok(status)
}
