//! Reads just enough HTML for the generated site.

pub fn links(html: &str) -> impl Iterator<Item = String> {
    html.split("href=\"").skip(1).filter_map(|rest| Some(rest.split_once('"')?.0.to_owned()))
}

/// The text of the first element called `tag`, which is empty if there is none.
pub fn text_of(html: &str, tag: &str) -> String {
    let rest = html.split_once(&format!("<{tag}>")).unwrap_or_default().1;
    rest.split_once(&format!("</{tag}>")).unwrap_or_default().0.to_owned()
}
