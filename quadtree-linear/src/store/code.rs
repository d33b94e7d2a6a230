//! A page's leaves as bytes: a depth-first code of one byte for each gray node, and the classes
//! that it calls for.
//!
//! Most leaves repeat one of the last two classes, so a child takes a *symbol* of two bits: gray,
//! the latest class, the one before, or a new one from the list of classes. The root's symbol has
//! the first byte to itself.
//!
//! ```text
//! 7 7     nodes    [GRAY] [NEW LATEST PREVIOUS NEW]
//! . 9     classes  7, 9
//! ```

use std::hint::select_unpredictable;

use quadtree_core::{Class, Extent, Growth, NodeId, Quadtree, Result};

use super::damaged;

/// The most leaves in a page, which is a tile of single pixels.
pub(super) const MAX_LEAVES: u32 = 1 << 16;
/// The longest a class can be as a variable-length number.
const MAX_CLASS_BYTES: usize = 5;
/// The bit of a class's byte which says that another follows. The other seven hold the number.
const MORE: u8 = 0x80;
const ZSTD_LEVEL: i32 = 3;

const GRAY: u8 = 0;
const LATEST: u8 = 1;
const PREVIOUS: u8 = 2;
const NEW: u8 = 3;

/// The two compressed halves of a page.
pub(super) struct Code {
    pub(super) nodes: Vec<u8>,
    pub(super) classes: Vec<u8>,
}

/// The last two distinct classes. Both start as empty.
#[derive(Default)]
struct Recent {
    latest: Class,
    previous: Class,
}

impl Recent {
    #[inline]
    fn saw(&mut self, class: Class) {
        self.previous = select_unpredictable(class == self.latest, self.previous, self.latest);
        self.latest = class;
    }
}

pub(super) fn encode(tree: &Quadtree<Class>) -> Result<Code> {
    let mut writer = Writer {
        tree,
        nodes: Vec::new(),
        classes: Vec::new(),
        recent: Recent::default(),
    };
    let root = tree.root().id();
    let root_symbol = writer.symbol(root);
    writer.nodes.push(root_symbol);
    if root.is_gray() {
        writer.write_below(root);
    }
    Ok(Code {
        nodes: zstd::bulk::compress(&writer.nodes, ZSTD_LEVEL)?,
        classes: zstd::bulk::compress(&writer.classes, ZSTD_LEVEL)?,
    })
}

struct Writer<'a> {
    tree: &'a Quadtree<Class>,
    nodes: Vec<u8>,
    classes: Vec<u8>,
    recent: Recent,
}

impl Writer<'_> {
    fn write_below(&mut self, gray: NodeId) {
        let children = self.tree.quarters_of(gray);
        let mut byte = 0;
        for child in children {
            byte = byte << 2 | self.symbol(child);
        }
        self.nodes.push(byte);
        for child in children {
            if child.is_gray() {
                self.write_below(child);
            }
        }
    }

    #[inline(always)]
    fn symbol(&mut self, node: NodeId) -> u8 {
        if node.is_gray() {
            return GRAY;
        }
        let class = self.tree.value_of(node);
        // Arithmetic picks LATEST, PREVIOUS or NEW, since branches would be hard to predict.
        let not_latest = u8::from(class != self.recent.latest);
        let not_previous = u8::from(class != self.recent.previous);
        let symbol = LATEST + not_latest * (1 + not_previous);
        if symbol == NEW {
            write_class(&mut self.classes, class);
        }
        self.recent.saw(class);
        symbol
    }
}

/// Decodes a square of `extent` that is said to have `leaves` leaves, which bounds time and memory.
pub(super) fn decode(code: &Code, extent: Extent, leaves: u32) -> Result<Quadtree<Class>> {
    if leaves > MAX_LEAVES {
        return Err(damaged("a page has too many leaves"));
    }
    let most_node_bytes = leaves as usize / 3 + 1;
    let most_class_bytes = leaves as usize * MAX_CLASS_BYTES;
    let nodes = zstd::bulk::decompress(&code.nodes, most_node_bytes).map_err(damaged)?;
    let classes = zstd::bulk::decompress(&code.classes, most_class_bytes).map_err(damaged)?;
    let mut reader = Reader {
        nodes: nodes.iter(),
        classes: classes.iter(),
        recent: Recent::default(),
        valid: true,
    };
    let root_symbol = reader.next_node();
    let root = reader.child(root_symbol);
    let tree = Quadtree::grow(extent, root, |block, class| match class {
        Some(class) => Growth::Leaf(class),
        None if block.level() == 0 || !reader.valid => {
            reader.valid = false;
            Growth::Leaf(Class::EMPTY)
        }
        None => {
            let byte = reader.next_node();
            let mut child = |shift: u8| reader.child(byte >> shift & 0b11);
            Growth::Split([child(6), child(4), child(2), child(0)])
        }
    });
    // Growing merges equal brothers, so the counts agree only if the stored blocks were maximal.
    let counts_agree =
        tree.leaf_count() == u64::from(leaves) && tree.gray_count() + 1 == nodes.len() as u64;
    let classes_left = reader.classes.len();
    if !reader.valid || !counts_agree || classes_left > 0 {
        return Err(damaged("a page does not hold a valid tree"));
    }
    Ok(tree)
}

struct Reader<'a> {
    nodes: std::slice::Iter<'a, u8>,
    classes: std::slice::Iter<'a, u8>,
    recent: Recent,
    /// Cleared at the first fault, so that the loop over the nodes carries no `Result`.
    valid: bool,
}

impl Reader<'_> {
    #[inline]
    fn next_node(&mut self) -> u8 {
        let byte = self.nodes.next();
        self.valid &= byte.is_some();
        byte.copied().unwrap_or_default()
    }

    /// The class of a leaf, or `None` for a gray node.
    #[inline]
    fn child(&mut self, symbol: u8) -> Option<Class> {
        // Only the root's byte can be above NEW. A gray node just repeats the latest class.
        let class = if symbol >= NEW {
            let class = read_class(&mut self.classes);
            self.valid &= symbol == NEW && class.is_some();
            class.unwrap_or_default()
        } else {
            let Recent { latest, previous } = self.recent;
            select_unpredictable(symbol == PREVIOUS, previous, latest)
        };
        self.recent.saw(class);
        (symbol != GRAY).then_some(class)
    }
}

/// Empty is 0, and any other class is its zigzag number plus 1, seven bits to a byte, low bits
/// first.
fn write_class(bytes: &mut Vec<u8>, class: Class) {
    let mut rest = class.number().map_or(0, |number| zigzag(number) + 1);
    while rest >= MORE.into() {
        bytes.push(rest as u8 | MORE);
        rest >>= 7;
    }
    bytes.push(rest as u8);
}

fn read_class(bytes: &mut std::slice::Iter<'_, u8>) -> Option<Class> {
    let mut stored = 0;
    for (index, &byte) in bytes.take(MAX_CLASS_BYTES).enumerate() {
        stored |= i64::from(byte & !MORE) << (7 * index);
        if byte < MORE {
            return match stored {
                0 => Some(Class::EMPTY),
                _ => Class::new(unzigzag(stored - 1)),
            };
        }
    }
    None
}

/// Counts 0, -1, 1, -2, 2 and so on from 0, so that small numbers of either sign stay short.
#[inline]
fn zigzag(number: i64) -> u64 {
    (number << 1 ^ number >> 63) as u64
}

#[inline]
fn unzigzag(count: i64) -> i64 {
    count >> 1 ^ -(count & 1)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A checksum stops damage before it gets here, but not a page that was made wrong.
    #[test]
    fn a_changed_code_is_refused_or_is_another_sound_tree() {
        let tree = Quadtree::from_fn(16, 16, |x, y| Class::nonzero(x * y / 9 % 4 * 999));
        let Code { nodes, classes } = encode(&tree).unwrap();
        let leaves = tree.leaf_count() as u32;
        let sound = [nodes, classes].map(|half| zstd::decode_all(&*half).unwrap());
        let mut refused = 0;
        for half in 0..2 {
            for bit in 0..8 * sound[half].len() {
                let mut halves = sound.clone();
                halves[half][bit / 8] ^= 1 << (bit % 8);
                let [nodes, classes] = halves.map(|half| zstd::bulk::compress(&half, 1).unwrap());
                match decode(&Code { nodes, classes }, tree.extent(), leaves) {
                    Ok(other) => other.check().unwrap(),
                    Err(_) => refused += 1,
                }
            }
        }
        assert!(refused > 100);
    }
}
