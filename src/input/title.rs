//! A column's title, reduced to words that can be looked up.

/// The words of a title, in lower case and with no accents.
///
/// `HubHeight_80m (Ø)` has the words hub, height, 80, m and o, of which the last is in brackets.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Title {
    words: Vec<String>,
    /// How many of the words come before the first bracket.
    unbracketed: usize,
}

impl Title {
    pub fn new(text: &str) -> Self {
        let text: String = text.chars().take(200).collect();
        let (name, brackets) = text.split_at(text.find(['(', '[']).unwrap_or(text.len()));
        let mut words = words_of(name);
        let unbracketed = words.len();
        words.extend(words_of(brackets));
        Self { words, unbracketed }
    }

    pub fn words(&self) -> impl Iterator<Item = &str> {
        self.words.iter().map(String::as_str)
    }

    /// Whether it has any of the words in `vocabulary`, which has spaces between them. A word that
    /// ends in `*` stands for all that start so.
    pub fn has(&self, vocabulary: &str) -> bool {
        self.words().any(|word| is_in(word, vocabulary))
    }

    /// Whether the word at `index` comes before the first bracket.
    pub fn is_unbracketed(&self, index: usize) -> bool {
        index < self.unbracketed
    }

    /// Each word with the next.
    pub fn pairs(&self) -> impl Iterator<Item = (&str, &str)> {
        self.words().zip(self.words().skip(1))
    }

    /// Whether it says one of the words in `vocabulary` and no more, apart from numbers, anything in
    /// brackets and the words in `filler`. Its words are run together first, or else it
    /// may say the same in two languages: "Ost / East".
    pub fn is(&self, vocabulary: &str, filler: &str) -> bool {
        let said = || self.without(filler);
        is_in(&said().collect::<String>(), vocabulary)
            || said().count() == 2 && said().all(|word| is_in(word, vocabulary))
    }

    /// Whether it is a word of `heads` followed by one of `tails`, as in "Anlagenname" or "WTG no".
    pub fn is_compound(&self, heads: &str, tails: &str) -> bool {
        let said: String = self.without("").collect();
        tails
            .split_whitespace()
            .filter_map(|tail| said.strip_suffix(tail))
            .any(|head| is_in(head, heads))
    }

    fn without(&self, filler: &str) -> impl Iterator<Item = &str> {
        let is_said = move |word: &&str| !is_in(word, filler) && word.parse::<u64>().is_err();
        self.words().take(self.unbracketed).filter(is_said)
    }
}

fn is_in(word: &str, vocabulary: &str) -> bool {
    vocabulary.split_whitespace().any(|known| match known.strip_suffix('*') {
        Some(start) => word.starts_with(start),
        None => word == known,
    })
}

fn words_of(text: &str) -> Vec<String> {
    let ascii = deunicode::deunicode(&text.replace(['°', 'º'], " deg ").replace('%', " percent "));
    let mut spaced = String::new();
    let mut last = ' ';
    for (at, c) in ascii.char_indices() {
        // As the second S of "Dir80mSStd" does.
        let starts_word = || {
            ascii
                .as_bytes()
                .get(at + 1..at + 3)
                .is_some_and(|next| next.iter().all(u8::is_ascii_lowercase))
        };
        if c.is_uppercase() && (last.is_lowercase() || starts_word())
            || last.is_numeric() != c.is_numeric()
        {
            spaced.push(' ');
        }
        spaced.push(if c.is_alphanumeric() { c.to_ascii_lowercase() } else { ' ' });
        last = c;
    }
    spaced.split_whitespace().map(String::from).collect()
}
