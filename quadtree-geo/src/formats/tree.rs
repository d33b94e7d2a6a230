//! The syntax of well-known text: `KEYWORD["name", 1.5, word, KEYWORD[...]]`.

/// Real texts nest about eight deep.
const MAX_DEPTH: usize = 24;

/// A keyword, and what is in its brackets, sorted by kind.
#[derive(Debug, Default)]
pub(crate) struct Node {
    /// In upper case.
    pub(crate) keyword: String,
    /// The quoted texts and the bare words.
    pub(crate) texts: Vec<String>,
    pub(crate) numbers: Vec<f64>,
    pub(crate) children: Vec<Node>,
}

impl Node {
    /// Parses the node that a text starts with. Esri puts a vertical system after it.
    pub(crate) fn parse(mut text: &str) -> Option<Self> {
        let keyword = take_word(&mut text);
        Self::take_brackets(keyword, &mut text, MAX_DEPTH)
    }

    fn take_brackets(keyword: &str, rest: &mut &str, depth: usize) -> Option<Self> {
        let mut node = Self {
            keyword: keyword.to_ascii_uppercase(),
            ..Self::default()
        };
        *rest = rest.strip_prefix(['[', '('])?;
        loop {
            node.take_item(rest, depth)?;
            *rest = rest.trim_start();
            match rest.strip_prefix(',') {
                Some(after) => *rest = after,
                None => break,
            }
        }
        *rest = rest.strip_prefix([']', ')'])?;
        Some(node)
    }

    fn take_item(&mut self, rest: &mut &str, depth: usize) -> Option<()> {
        *rest = rest.trim_start();
        if rest.starts_with('"') {
            self.texts.push(take_quoted(rest)?);
            return Some(());
        }
        let word = take_word(rest);
        if rest.starts_with(['[', '(']) {
            self.children
                .push(Self::take_brackets(word, rest, depth.checked_sub(1)?)?);
        } else if let Ok(number) = word.parse::<f64>() {
            self.numbers.push(number.is_finite().then_some(number)?);
        } else {
            self.texts.push(word.into());
        }
        Some(())
    }

    pub(crate) fn name(&self) -> &str {
        self.texts.first().map_or("", String::as_str)
    }

    pub(crate) fn number(&self) -> Option<f64> {
        self.numbers.first().copied()
    }

    pub(crate) fn is(&self, keywords: &[&str]) -> bool {
        keywords.contains(&self.keyword.as_str())
    }

    /// The children that have one of these keywords.
    pub(crate) fn all<'a>(&'a self, keywords: &'a [&str]) -> impl Iterator<Item = &'a Self> {
        self.children.iter().filter(|child| child.is(keywords))
    }

    pub(crate) fn child(&self, keywords: &[&str]) -> Option<&Self> {
        self.children.iter().find(|child| child.is(keywords))
    }

    /// The code that it has from EPSG, which may be quoted or not.
    pub(crate) fn epsg_code(&self) -> Option<u16> {
        let mut ids = self.all(&["AUTHORITY", "ID"]);
        let id = ids.find(|id| id.name().eq_ignore_ascii_case("EPSG"))?;
        match id.texts.get(1) {
            Some(code) => code.parse().ok(),
            None => u16::try_from(id.number()? as i64).ok(),
        }
    }
}

/// Takes all up to the next mark, without the space round it.
fn take_word<'a>(rest: &mut &'a str) -> &'a str {
    let end = rest
        .find(['[', ']', '(', ')', ',', '"'])
        .unwrap_or(rest.len());
    let (word, after) = rest.split_at(end);
    *rest = after;
    word.trim()
}

/// Takes a text in quotes, in which a quote is written twice.
fn take_quoted(rest: &mut &str) -> Option<String> {
    let mut pieces = Vec::new();
    while let Some(opened) = rest.strip_prefix('"') {
        let (piece, after) = opened.split_once('"')?;
        pieces.push(piece);
        *rest = after;
    }
    Some(pieces.join("\""))
}
