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

/// The first few of `items` and a count of the rest; `None` if there are none.
pub fn listed(items: impl IntoIterator<Item = String>) -> Option<String> {
    let mut items = items.into_iter();
    let first: Vec<String> = items.by_ref().take(5).collect();
    (!first.is_empty()).then(|| match items.count() {
        0 => first.join(", "),
        rest => format!("{} and {rest} more", first.join(", ")),
    })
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
