//! The tree of entries, and the fields of their data.

use quadtree_core::Result;

use crate::error::{invalid, refuse};
use crate::files::input::Input;
use crate::files::text;
use crate::pixels::sample::{Encoding, Kind};

const ENTRY_BYTES: u64 = 120;
/// With more, they go round in a circle.
const MAX_CHILDREN: usize = 10_000;

/// The types of number, by their codes. Two complex ones follow.
const TYPES: [(Kind, u8); 11] = [
    (Kind::Unsigned, 1),
    (Kind::Unsigned, 2),
    (Kind::Unsigned, 4),
    (Kind::Unsigned, 8),
    (Kind::Signed, 8),
    (Kind::Unsigned, 16),
    (Kind::Signed, 16),
    (Kind::Unsigned, 32),
    (Kind::Signed, 32),
    (Kind::Float, 32),
    (Kind::Float, 64),
];

pub(super) struct Entry {
    pub(super) input: Input,
    pub(super) name: String,
    pub(super) kind: String,
    next: u32,
    first_child: u32,
    data: [u32; 2],
}

impl Entry {
    pub(super) fn root(input: &Input) -> Result<Self> {
        let word = |position: u64| Fields::new(input.exactly(position, 4)?).word();
        // After the file's tag comes the place of its header, whose third word is the root's.
        Self::at(input, word(u64::from(word(16)?) + 8)?)
    }

    fn at(input: &Input, position: u32) -> Result<Self> {
        let mut fields = Fields::new(input.exactly(position.into(), ENTRY_BYTES)?);
        Ok(Self {
            input: input.at(0),
            next: fields.word()?,
            first_child: fields.skip(8)?.word()?,
            data: [fields.word()?, fields.word()?],
            name: until_nul(fields.take(64)?),
            kind: until_nul(fields.take(32)?),
        })
    }

    pub(super) fn children(&self) -> Result<Vec<Self>> {
        let (mut children, mut next) = (Vec::new(), self.first_child);
        while next != 0 {
            let child = Self::at(&self.input, next)?;
            next = child.next;
            children.push(child);
            if children.len() > MAX_CHILDREN {
                refuse!("it is damaged: its entries have no end");
            }
        }
        Ok(children)
    }

    pub(super) fn child(&self, name: &str) -> Result<Option<Self>> {
        Ok(self.children()?.into_iter().find(|own| own.name == name))
    }

    pub(super) fn fields(&self) -> Result<Fields> {
        Ok(Fields::new(
            self.input
                .exactly(self.data[0].into(), self.data[1].into())?,
        ))
    }

    pub(super) fn fields_of(&self, child: &str) -> Result<Option<Fields>> {
        self.child(child)?.as_ref().map(Self::fields).transpose()
    }
}

pub(super) fn until_nul(bytes: &[u8]) -> String {
    text::decode(bytes.split(|&byte| byte == 0).next().unwrap_or_default()).into()
}

/// Fields in their order, with the lowest byte first.
pub(super) struct Fields {
    bytes: Vec<u8>,
    position: usize,
}

impl Fields {
    pub(super) fn new(bytes: Vec<u8>) -> Self {
        Self { bytes, position: 0 }
    }

    pub(super) fn take(&mut self, count: usize) -> Result<&[u8]> {
        let taken = self.bytes[self.position..].get(..count);
        let taken =
            taken.ok_or_else(|| invalid("it is damaged: an entry lacks some of its fields"))?;
        self.position += count;
        Ok(taken)
    }

    pub(super) fn skip(&mut self, count: usize) -> Result<&mut Self> {
        self.take(count)?;
        Ok(self)
    }

    fn unsigned(&mut self, bytes: usize) -> Result<u64> {
        Ok(self
            .take(bytes)?
            .iter()
            .rev()
            .fold(0, |high, &low| high << 8 | u64::from(low)))
    }

    /// A choice among some names.
    pub(super) fn choice(&mut self) -> Result<u16> {
        Ok(self.unsigned(2)? as u16)
    }

    pub(super) fn word(&mut self) -> Result<u32> {
        Ok(self.unsigned(4)? as u32)
    }

    pub(super) fn offset(&mut self) -> Result<u64> {
        self.unsigned(8)
    }

    pub(super) fn double(&mut self) -> Result<f64> {
        self.unsigned(8).map(f64::from_bits)
    }

    /// The length of the list that follows. It comes with the list's own place in the file.
    pub(super) fn count(&mut self) -> Result<usize> {
        Ok(self.offset()? as u32 as usize)
    }

    pub(super) fn list(&mut self) -> Result<&[u8]> {
        let count = self.count()?;
        self.take(count)
    }

    pub(super) fn text(&mut self) -> Result<String> {
        self.list().map(until_nul)
    }

    pub(super) fn doubles(&mut self) -> Result<Vec<f64>> {
        (0..self.count()?).map(|_| self.double()).collect()
    }

    pub(super) fn number_type(&mut self) -> Result<Encoding> {
        match TYPES.get(usize::from(self.choice()?)) {
            Some(&(kind, bits)) => Ok(Encoding::new(kind, bits)),
            None => refuse!("complex numbers are not supported"),
        }
    }

    /// A matrix of any type, row by row.
    pub(super) fn matrix(&mut self) -> Result<Vec<f64>> {
        if self.count()? == 0 {
            return Ok(Vec::new());
        }
        let count = u64::from(self.word()?) * u64::from(self.word()?);
        let encoding = self.number_type()?;
        self.choice()?;
        let number = |word| encoding.sample(word).level().unwrap_or(f64::NAN);
        (0..count)
            .map(|_| self.unsigned(encoding.word_bytes()).map(number))
            .collect()
    }

    /// An object that brings its own dictionary, after its type's name and that.
    pub(super) fn object(&mut self) -> Result<Self> {
        self.list()?;
        self.list()?;
        Ok(Self::new(self.list()?.into()))
    }
}
