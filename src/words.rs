//! Small helpers for messages.

/// A clause as a sentence. A first word that is a key or a file name keeps its case.
pub fn sentence(clause: &str) -> String {
    let mut sentence = format!("{}.", clause.trim_end_matches('.'));
    let is_plain =
        |word: &str| !word.is_empty() && word.bytes().all(|letter| letter.is_ascii_lowercase());
    if clause.split(' ').next().is_some_and(is_plain) {
        sentence[..1].make_ascii_uppercase();
    }
    sentence
}

/// "1 point", "2 points".
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// "a, b, c", with only the first few of a long list. Empty if there are none.
pub fn listed(items: impl IntoIterator<Item = String>) -> String {
    const SHOWN: usize = 8;
    let mut items = items.into_iter();
    let shown = items.by_ref().take(SHOWN).collect::<Vec<_>>().join(", ");
    match items.count() {
        0 => shown,
        more => format!("{shown} and {more} more"),
    }
}

/// As [`listed`], for a message that is left out if there are none.
pub fn listed_if_any(items: impl IntoIterator<Item = String>) -> Option<String> {
    Some(listed(items)).filter(|list| !list.is_empty())
}

/// Text without control characters. Names come from other people's files, and must not command a
/// terminal.
pub fn harmless(text: &str) -> String {
    text.replace(|c: char| c.is_control() && !matches!(c, '\n' | '\t'), "\u{fffd}")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_sentence_gets_a_capital_unless_it_starts_with_a_name() {
        let sentences = ["the rose is short", "ws1 is low.", "ærø is far"].map(sentence);
        assert_eq!(sentences, ["The rose is short.", "ws1 is low.", "ærø is far."]);
    }
}
