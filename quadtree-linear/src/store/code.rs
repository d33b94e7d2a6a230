//! A page's leaves as bytes: a depth-first code of one byte for each gray node, and the classes that it calls for.
//!
//! Most leaves repeat one of the last two classes, so a child takes two bits: gray, the latest class, the one
//! before, or a new one from the list of classes.

use quadtree_core::{Class, Extent, Growth, Node, Quadtree, Result};

use super::damaged;

/// The most leaves in a page, which is a tile of single pixels.
pub(super) const MAX_LEAVES: u32 = 1 << 16;
/// The longest a class can be as a variable-length number.
const MAX_CLASS_BYTES: usize = 5;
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

#[derive(Default)]
struct Recent {
    latest: Class,
    previous: Class,
}

impl Recent {
    #[inline]
    fn saw(&mut self, class: Class) {
        self.previous =
            std::hint::select_unpredictable(class == self.latest, self.previous, self.latest);
        self.latest = class;
    }
}

pub(super) fn encode(tree: &Quadtree<Class>) -> Result<Code> {
    let (mut nodes, mut classes, mut recent) = (Vec::new(), Vec::new(), Recent::default());
    let mut symbol = |node: Node<'_, Class>| {
        let Some(class) = node.value() else {
            return GRAY;
        };
        let symbol =
            LATEST + u8::from(class != recent.latest) * (1 + u8::from(class != recent.previous));
        if symbol == NEW {
            write_class(&mut classes, class);
        }
        recent.saw(class);
        symbol
    };
    nodes.push(symbol(tree.root()));
    tree.root().descend(|node| {
        if let Some(children) = node.children() {
            nodes.push(
                children
                    .into_iter()
                    .fold(0, |byte, child| byte << 2 | symbol(child)),
            );
        }
        true
    });
    Ok(Code {
        nodes: zstd::bulk::compress(&nodes, ZSTD_LEVEL)?,
        classes: zstd::bulk::compress(&classes, ZSTD_LEVEL)?,
    })
}

/// Decodes a square of `extent` that is said to have `leaves` leaves. That bounds the time and the memory.
pub(super) fn decode(code: &Code, extent: Extent, leaves: u32) -> Result<Quadtree<Class>> {
    if leaves > MAX_LEAVES {
        return Err(damaged("a page has too many leaves"));
    }
    let nodes = zstd::bulk::decompress(&code.nodes, leaves as usize / 3 + 1).map_err(damaged)?;
    let classes = zstd::bulk::decompress(&code.classes, leaves as usize * MAX_CLASS_BYTES)
        .map_err(damaged)?;
    let mut reader = Reader {
        nodes: nodes.iter(),
        classes: classes.iter(),
        recent: Recent::default(),
        valid: true,
    };
    let root = reader.next_node();
    let root = reader.child(root);
    let tree = Quadtree::grow(extent, root, |block, class| match class {
        Some(class) => Growth::Leaf(class),
        None if block.level() == 0 || !reader.valid => {
            reader.valid = false;
            Growth::Leaf(Class::EMPTY)
        }
        None => {
            let byte = reader.next_node();
            let mut child = |shift: u8| reader.child(byte >> shift & 3);
            Growth::Split([child(6), child(4), child(2), child(0)])
        }
    });
    // Growing merges equal brothers, so the counts agree only if the stored blocks were maximal.
    let exact =
        tree.leaf_count() == u64::from(leaves) && tree.gray_count() + 1 == nodes.len() as u64;
    match reader.valid && exact && reader.classes.len() == 0 {
        true => Ok(tree),
        false => Err(damaged("a page does not hold a valid tree")),
    }
}

struct Reader<'a> {
    nodes: std::slice::Iter<'a, u8>,
    classes: std::slice::Iter<'a, u8>,
    recent: Recent,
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
        let class = if symbol >= NEW {
            let class = read_class(&mut self.classes);
            self.valid &= symbol == NEW && class.is_some();
            class.unwrap_or_default()
        } else {
            std::hint::select_unpredictable(
                symbol == PREVIOUS,
                self.recent.previous,
                self.recent.latest,
            )
        };
        self.recent.saw(class);
        (symbol != GRAY).then_some(class)
    }
}

/// Empty is 0, and any other class is its zigzag number plus 1, seven bits to a byte, low bits first.
fn write_class(bytes: &mut Vec<u8>, class: Class) {
    let mut rest = class
        .number()
        .map_or(0, |number| (number << 1 ^ number >> 63) as u64 + 1);
    while rest >= 0x80 {
        bytes.push(rest as u8 | 0x80);
        rest >>= 7;
    }
    bytes.push(rest as u8);
}

fn read_class(bytes: &mut std::slice::Iter<'_, u8>) -> Option<Class> {
    let mut stored = 0;
    for (index, &byte) in bytes.take(MAX_CLASS_BYTES).enumerate() {
        stored |= i64::from(byte & 0x7f) << (7 * index);
        if byte < 0x80 {
            let zigzag = stored - 1;
            return if stored == 0 {
                Some(Class::EMPTY)
            } else {
                Class::new(zigzag >> 1 ^ -(zigzag & 1))
            };
        }
    }
    None
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A checksum stops damage before it gets here, but not a page that was made wrong.
    #[test]
    fn a_changed_code_is_refused_or_is_another_sound_tree() {
        let tree = Quadtree::from_fn(16, 16, |x, y| Class::nonzero(x * y / 9 % 4 * 999));
        let Code { nodes, classes } = encode(&tree).unwrap();
        let (sound, mut refused) = (
            [nodes, classes].map(|half| zstd::decode_all(&*half).unwrap()),
            0,
        );
        for (half, at) in (0..2).flat_map(|half| (0..sound[half].len()).map(move |at| (half, at))) {
            for bit in 0..8 {
                let mut halves = sound.clone();
                halves[half][at] ^= 1 << bit;
                let [nodes, classes] = halves.map(|half| zstd::bulk::compress(&half, 1).unwrap());
                match decode(
                    &Code { nodes, classes },
                    tree.extent(),
                    tree.leaf_count() as u32,
                ) {
                    Ok(other) => other.check().unwrap(),
                    Err(_) => refused += 1,
                }
            }
        }
        assert!(refused > 100);
    }
}
