//! What maps are called, and the order and the pairs that their names give.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use quadtree_io::tables::Column;

use crate::error::{Error, Result};
use crate::map::Map;

/// What tables call each map.
pub(crate) fn map_names(maps: &[Map]) -> Vec<String> {
    let given = maps
        .iter()
        .map(|map| map.context.name.clone())
        .collect::<Option<_>>();
    given.unwrap_or_else(|| file_names(&Vec::from_iter(maps.iter().map(Map::file))))
}

/// The words in which some names differ, such as their years.
pub fn short_names(names: &[String]) -> Vec<String> {
    let words =
        |name: &str| Vec::from_iter(name.split(['-', '_', ' ', '/', '\\']).map(String::from));
    let is_common = |word: &String| names.iter().all(|name| words(name).contains(word));
    let shorten = |name: &String| {
        let mut own = words(name);
        own.retain(|word| !is_common(word));
        if own.is_empty() {
            name.clone()
        } else {
            own.join(" ")
        }
    };
    names.iter().map(shorten).collect()
}

/// The column `map`. People are shown it if there are several.
pub(crate) fn map_column<'a>(
    names: impl IntoIterator<Item = &'a str>,
    are_several: bool,
) -> Column {
    let column = Column::text("map", names.into_iter().map(Some));
    if are_several {
        column.titled("map")
    } else {
        column
    }
}

/// Each file's stem, or where stems are alike its path, or where those are too its stem and its
/// number from 1.
pub(super) fn file_names(files: &[&Path]) -> Vec<String> {
    let stem = |file: &&Path| {
        let mut names = file
            .ancestors()
            .filter_map(Path::file_stem)
            .map(|name| name.to_string_lossy());
        names
            .find(|name| !name.contains(['*', '?']))
            .unwrap_or("mosaic".into())
            .into_owned()
    };
    let stems = Vec::from_iter(files.iter().map(stem));
    if are_distinct(&stems) {
        return stems;
    }
    let holds_all = |folder: &&Path| files.iter().all(|file| file.starts_with(folder));
    let common = files[0].ancestors().skip(1).find(holds_all);
    let within = |file: &&Path| {
        let path = common.and_then(|folder| file.strip_prefix(folder).ok());
        path.unwrap_or(file)
            .with_extension("")
            .display()
            .to_string()
    };
    let paths = Vec::from_iter(files.iter().map(within));
    if are_distinct(&paths) {
        paths
    } else {
        numbered(&stems)
    }
}

pub(super) fn numbered(names: &[String]) -> Vec<String> {
    names
        .iter()
        .zip(1_u32..)
        .map(|(name, number)| format!("{name}_{number}"))
        .collect()
}

pub(super) fn are_distinct<T: Ord>(names: &[T]) -> bool {
    BTreeSet::from_iter(names).len() == names.len()
}

/// A run of digits or of letters in a name. Numbers order by their length first, so 2 is before 10.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Word {
    Number(usize, String),
    Letters(String),
}

/// The words of a path but for its extension, in lower case and without leading zeros.
pub(super) fn words(path: &Path) -> Vec<Word> {
    let signs = Vec::from_iter(
        path.with_extension("")
            .to_string_lossy()
            .to_lowercase()
            .chars(),
    );
    let kind = |sign: &char| (sign.is_ascii_digit(), sign.is_alphanumeric());
    let word = |run: &[char]| match kind(&run[0]) {
        (true, _) => {
            let digits = String::from_iter(run.iter().skip_while(|&&digit| digit == '0'));
            Some(Word::Number(digits.len(), digits))
        }
        (_, is_letters) => is_letters.then(|| Word::Letters(run.iter().collect())),
    };
    signs
        .chunk_by(|a, b| kind(a) == kind(b))
        .filter_map(word)
        .collect()
}

/// Of each name, the words in which the names differ.
fn differences(names: &[Vec<Word>]) -> Vec<Vec<Word>> {
    let shortest = names.iter().map(Vec::len).min().unwrap_or(0);
    let is_common =
        |at: &dyn Fn(&[Word]) -> &Word| names.iter().all(|name| at(name) == at(&names[0]));
    let from_start = Vec::from_iter((0..shortest).map(|place| is_common(&|name| &name[place])));
    let start = from_start
        .iter()
        .take_while(|&&is_common| is_common)
        .count();
    let end = (1..=shortest - start)
        .take_while(|back| is_common(&|name| &name[name.len() - back]))
        .count();
    let are_of_one_length = names.iter().all(|name| name.len() == shortest);
    let of_name = |name: &Vec<Word>| {
        let places =
            (start..name.len() - end).filter(|&place| !(are_of_one_length && from_start[place]));
        places.map(|place| name[place].clone()).collect()
    };
    names.iter().map(of_name).collect()
}

fn own_words(path: &Path) -> Vec<Word> {
    words(Path::new(path.file_name().unwrap_or_default()))
}

/// Whether one file's name has all the words of the other's.
pub(super) fn are_plainly_alike(a: &Path, b: &Path) -> bool {
    let [a, b] = [a, b].map(|path| BTreeSet::from_iter(own_words(path)));
    a.is_subset(&b) || b.is_subset(&a)
}

/// The numbers in a file's name by the word before each, as 2 by "well".
fn counters(path: &Path) -> BTreeMap<String, BTreeSet<Word>> {
    let mut counters = BTreeMap::<_, BTreeSet<_>>::new();
    for pair in own_words(path).array_windows() {
        if let [Word::Letters(name), number @ Word::Number(..)] = pair {
            counters
                .entry(name.clone())
                .or_default()
                .insert(number.clone());
        }
    }
    counters
}

/// The image of each mask, by what differs among the names of the masks and among those of the images.
pub(super) fn pair<'a>(masks: &[&Path], images: &'a [PathBuf]) -> Result<Vec<&'a Path>> {
    let mask_words = Vec::from_iter(masks.iter().map(|path| words(path)));
    let image_words = Vec::from_iter(images.iter().map(|path| words(path)));
    let [of_masks, of_images] = [&mask_words, &image_words].map(|all| differences(all));
    let mut by_key = BTreeMap::<_, Vec<usize>>::new();
    for (image, key) in of_images.iter().enumerate() {
        by_key.entry(key).or_default().push(image);
    }
    // Where there are more images, their names differ in words that those of the masks share.
    let has = |name: &[Word], key: &[Word]| {
        let mut rest = name.iter();
        key.iter().all(|word| rest.any(|own| own == word))
    };
    let near = |mask: usize| {
        let fits = |&image: &usize| {
            has(&mask_words[mask], &of_images[image]) && has(&image_words[image], &of_masks[mask])
        };
        (0..images.len()).filter(fits).collect()
    };
    // A word must have one number in both names, unless all the masks share theirs, as a channel.
    let numbered = Vec::from_iter(masks.iter().map(|path| counters(path)));
    let agrees = |mask: usize, image: usize| {
        counters(&images[image]).iter().all(|(word, theirs)| {
            let ours = numbered[mask].get(word);
            let is_shared =
                || masks.len() > 1 && numbered.iter().all(|other| other.get(word) == ours);
            ours.is_none_or(|own| !own.is_disjoint(theirs)) || is_shared()
        })
    };
    let mut is_taken = vec![false; images.len()];
    let image_of = |mask: usize| {
        let found: Vec<usize> = by_key
            .get(&of_masks[mask])
            .cloned()
            .unwrap_or_else(|| near(mask));
        let cause = match found[..] {
            [image] if !agrees(mask, image) => {
                format!(
                    "{} would be its image, but its numbers are others",
                    images[image].display()
                )
            }
            [image] if !std::mem::replace(&mut is_taken[image], true) => {
                return Ok(images[image].as_path());
            }
            [a, b, ..] => format!(
                "both {} and {} could be its image",
                images[a].display(),
                images[b].display()
            ),
            _ => return Err(Error::NoImage(masks[mask].into())),
        };
        Err(Error::refusing(masks[mask], cause))
    };
    (0..masks.len()).map(image_of).collect()
}
