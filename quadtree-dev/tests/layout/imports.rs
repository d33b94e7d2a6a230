//! Which files of a crate use which, followed through re-exports to where each item is defined.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use syn::visit::{self, Visit};
use syn::{ItemMod, ItemUse, UseTree, Visibility};

/// A module or an item, as the names that lead to it.
type Names = Vec<String>;

/// What one file names.
#[derive(Default)]
struct Module {
    /// What each name that it imports or re-exports stands for.
    aliases: BTreeMap<String, Names>,
    /// The paths in its code, and its private imports.
    paths: Vec<Names>,
}

pub(crate) struct Crate(BTreeMap<Names, Module>);

impl Crate {
    /// From each file's path under `src`, and its text.
    pub(crate) fn new<'a>(files: impl IntoIterator<Item = (&'a Path, &'a str)>) -> Self {
        let mut modules = BTreeMap::<Names, Module>::new();
        for (path, text) in files {
            let stem = path.with_extension("");
            let mut names: Names = stem
                .iter()
                .map(|name| name.to_string_lossy().into())
                .collect();
            names.pop_if(|last| ["mod", "lib", "main"].contains(&last.as_str()));
            modules
                .entry(names)
                .or_default()
                .visit_file(&syn::parse_file(text).unwrap());
        }
        Self(modules)
    }

    /// Some files of which each uses the next, and the last the first, if there are any.
    pub(crate) fn circle(&self) -> Option<Vec<String>> {
        let mut uses: BTreeMap<_, _> = self
            .0
            .keys()
            .map(|file| (file, self.used_by(file)))
            .collect();
        // Peeling off the files that use no other leaves those that lead into a circle.
        while let Some((&lowest, _)) = uses.iter().find(|(_, used)| used.is_empty()) {
            uses.remove(lowest);
            for used in uses.values_mut() {
                used.remove(lowest);
            }
        }
        let mut file = *uses.keys().next()?;
        let mut trail = Vec::new();
        while !trail.contains(&file) {
            trail.push(file);
            file = uses[file].first()?;
        }
        let circle = trail.into_iter().skip_while(|&other| other != file);
        Some(circle.map(|names| names.join("::")).collect())
    }

    fn used_by(&self, file: &Names) -> BTreeSet<Names> {
        let paths = self.0[file].paths.iter();
        let homes = paths.filter_map(|path| self.home(file.clone(), path));
        homes.filter(|home| home != file).collect()
    }

    /// The file that defines what `path` names in `module`, unless that is in another crate.
    fn home(&self, mut module: Names, path: &[String]) -> Option<Names> {
        for (index, name) in path.iter().enumerate() {
            let child = [&module[..], std::slice::from_ref(name)].concat();
            let alias = self.0[&module].aliases.get(name);
            match name.as_str() {
                "crate" => module.clear(),
                "super" => module.truncate(module.len().checked_sub(1)?),
                "self" => {}
                _ if self.0.contains_key(&child) => module = child,
                _ if let Some(alias) = alias.filter(|alias| alias[0] != *name) => {
                    return self.home(module, &[alias, &path[index + 1..]].concat());
                }
                _ => return (index > 0).then_some(module),
            }
        }
        Some(module)
    }
}

impl Module {
    fn import(&mut self, mut path: Names, tree: &UseTree, is_private: bool) {
        let (name, alias) = match tree {
            UseTree::Path(step) => {
                path.push(step.ident.to_string());
                return self.import(path, &step.tree, is_private);
            }
            UseTree::Group(group) => {
                for tree in &group.items {
                    self.import(path.clone(), tree, is_private);
                }
                return;
            }
            UseTree::Glob(_) => return self.paths.push(path),
            UseTree::Name(name) => (&name.ident, None),
            UseTree::Rename(rename) => (&rename.ident, Some(rename.rename.to_string())),
        };
        if name != "self" {
            path.push(name.to_string());
        }
        if is_private {
            self.paths.push(path.clone());
        }
        self.aliases
            .insert(alias.unwrap_or(path[path.len() - 1].clone()), path);
    }
}

impl Visit<'_> for Module {
    fn visit_item_use(&mut self, item: &ItemUse) {
        self.import(
            Vec::new(),
            &item.tree,
            matches!(item.vis, Visibility::Inherited),
        );
    }

    fn visit_path(&mut self, path: &syn::Path) {
        let names: Names = path
            .segments
            .iter()
            .map(|step| step.ident.to_string())
            .collect();
        // A lone name is a variable, or else is imported, which counts by itself.
        if names.len() > 1 {
            self.paths.push(names);
        }
        visit::visit_path(self, path);
    }

    /// A module within a file holds its tests.
    fn visit_item_mod(&mut self, _: &ItemMod) {}

    /// `pub(super)` uses nothing.
    fn visit_visibility(&mut self, _: &Visibility) {}
}
