//! A variable's numbers as words, in which all that is missing has one value.

use std::ops::RangeInclusive;

use bytemuck::Pod;

use netcdf_reader::{NcAttrValue, NcReadable, NcSliceInfo, NcSliceInfoElem, NcType};
use quadtree_core::{Extent, Rect, Result};

use super::file::{Described, File, explain};
use super::variable::Variable;
use crate::error::{cut_short, refuse};
use crate::pixels::chunked::{Chunked, Chunking};
use crate::pixels::decoder::Decoder;
use crate::pixels::sample::{Encoding, Kind};

/// A variable that has no chunks is read in pieces of so many columns.
const RUN: u32 = 4096;

pub(super) struct Values {
    pub(super) encoding: Encoding,
    /// Numbers outside it are missing.
    valid: RangeInclusive<f64>,
    /// So are these, beside the encoding's own nodata value.
    missing: Vec<f64>,
}

/// One band of a variable.
struct Band {
    file: File,
    variable: Variable,
    steps: Vec<u64>,
    chunking: Chunking,
    values: Values,
}

impl Values {
    /// `nodata` is a value from beside the file.
    pub(super) fn of(variable: &Variable, nodata: Option<f64>) -> Result<Self> {
        let own = &variable.own;
        let is_unsigned = own
            .text("_Unsigned")
            .is_some_and(|text| text.eq_ignore_ascii_case("true"));
        let signed = if is_unsigned {
            Kind::Unsigned
        } else {
            Kind::Signed
        };
        // With what an unwritten number is. Bytes have too few values to spare one.
        let (kind, bits, unwritten) = match own.dtype {
            NcType::Byte => (signed, 8, None),
            NcType::UByte => (Kind::Unsigned, 8, None),
            NcType::Short => (signed, 16, Some(-32767.0)),
            NcType::UShort => (Kind::Unsigned, 16, Some(65535.0)),
            NcType::Int => (signed, 32, Some(-2_147_483_647.0)),
            NcType::UInt => (Kind::Unsigned, 32, Some(u32::MAX.into())),
            NcType::Int64 => (signed, 64, Some(i64::MIN as f64)),
            NcType::UInt64 => (Kind::Unsigned, 64, Some(u64::MAX as f64)),
            NcType::Float => (Kind::Float, 32, Some(9.969_209_968_386_869e36)),
            NcType::Double => (Kind::Float, 64, Some(9.969_209_968_386_869e36)),
            _ => refuse!("its variable {} does not hold numbers", variable.path),
        };
        let mut values = Self {
            encoding: Encoding::new(kind, bits),
            valid: 0.0..=0.0,
            missing: Vec::new(),
        };
        let numbers = |name| {
            Vec::from_iter(
                own.numbers(name)
                    .into_iter()
                    .flatten()
                    .map(|own| values.meant(own)),
            )
        };
        // Limits that are real numbers, on a packed variable, are not of the numbers that it stores.
        let limits = |name| match own.attribute(name).map(|own| &own.value) {
            Some(NcAttrValue::Floats(_) | NcAttrValue::Doubles(_))
                if kind != Kind::Float && own.attribute("scale_factor").is_some() =>
            {
                Vec::new()
            }
            _ => numbers(name),
        };
        let valid = match limits("valid_range")[..] {
            [least, most] => least..=most,
            _ => {
                limits("valid_min").pop().unwrap_or(f64::NEG_INFINITY)
                    ..=limits("valid_max").pop().unwrap_or(f64::INFINITY)
            }
        };
        let fill = numbers("_FillValue").pop();
        let stated = nodata
            .into_iter()
            .chain(fill)
            .chain(numbers("missing_value"));
        let unwritten = unwritten.filter(|_| fill.is_none() && !is_unsigned);
        let highest = values.encoding.highest();
        let lowest = if kind == Kind::Unsigned {
            0.0
        } else {
            -highest - 1.0
        };
        let fits = |own: &f64| {
            kind == Kind::Float || (own.fract() == 0.0 && (lowest..=highest).contains(own))
        };
        let mut missing = stated.chain(unwritten).filter(fits);
        let invalid = [0.0, highest, lowest]
            .into_iter()
            .find(|own| !valid.contains(own));
        let nodata = missing.next().or(invalid);
        let missing = missing.filter(|&own| Some(own) != nodata).collect();
        (values.encoding.nodata, values.missing, values.valid) = (nodata, missing, valid);
        Ok(values)
    }

    /// What a stored number stands for. The classic format has only signed types for unsigned numbers.
    pub(super) fn meant(&self, stored: f64) -> f64 {
        let is_wrapped = self.encoding.kind == Kind::Unsigned
            && (-self.encoding.highest() / 2.0 - 1.0..0.0).contains(&stored);
        if is_wrapped {
            stored + self.encoding.highest() + 1.0
        } else {
            stored
        }
    }

    /// Makes every word that is missing the nodata value.
    fn unify_missing(&self, words: &mut [u8]) {
        match (self.encoding.kind, self.encoding.word_bytes()) {
            (Kind::Float, 4) => self.unify(words, |own| own as f32),
            (Kind::Float, _) => self.unify(words, |own| own),
            (Kind::Unsigned, 1) => self.unify(words, |own| own as u8),
            (Kind::Unsigned, 2) => self.unify(words, |own| own as u16),
            (Kind::Unsigned, 4) => self.unify(words, |own| own as u32),
            (Kind::Unsigned, _) => self.unify(words, |own| own as u64),
            (_, 1) => self.unify(words, |own| own as i8),
            (_, 2) => self.unify(words, |own| own as i16),
            (_, 4) => self.unify(words, |own| own as i32),
            _ => self.unify(words, |own| own as i64),
        }
    }

    fn unify<N: Pod + PartialOrd>(&self, words: &mut [u8], narrow: fn(f64) -> N) {
        let Some(nodata) = self.encoding.nodata.map(narrow) else {
            return;
        };
        let [least, most] = [*self.valid.start(), *self.valid.end()].map(narrow);
        let others = self.missing.iter().copied().map(narrow);
        for missing in others.chain(self.missing.is_empty().then_some(nodata)) {
            for word in words.chunks_exact_mut(size_of::<N>()) {
                let own = bytemuck::pod_read_unaligned::<N>(word);
                let is_missing = own < least || own > most || own == missing;
                word.copy_from_slice(bytemuck::bytes_of(&if is_missing { nodata } else { own }));
            }
        }
    }

    pub(super) fn decoder(
        self,
        file: File,
        variable: Variable,
        steps: Vec<u64>,
        reversed: [bool; 2],
    ) -> Result<Box<dyn Decoder>> {
        let bytes = variable
            .own
            .shape()
            .into_iter()
            .fold(self.encoding.word_bytes() as u64, u64::saturating_mul);
        if file.hdf5.is_none() && variable.own.data_offset.saturating_add(bytes) > file.length {
            cut_short!("some of its pixels lie past its end");
        }
        let sides = file
            .hdf5
            .as_ref()
            .and_then(|own| own.dataset(&variable.path).ok()?.chunks());
        let chunk = match sides.map(|own| variable.axes.map(|axis| own.get(axis).copied())) {
            Some([Some(width), Some(height)]) => Extent::try_new(width.into(), height.into())?,
            _ => Extent::new(RUN, 1),
        };
        let chunking = Chunking {
            extent: variable.extent()?,
            chunk,
            reversed,
        };
        let (encoding, length) = (self.encoding.clone(), file.length);
        let band = Band {
            file,
            variable,
            steps,
            chunking,
            values: self,
        };
        Chunked::boxed(
            chunking,
            encoding,
            length,
            Box::new(move |rect| band.words(rect)),
        )
    }
}

impl Band {
    fn words(&self, rect: Rect) -> Result<Vec<u8>> {
        let mut words = match self.variable.own.dtype {
            NcType::Byte => self.read::<i8>(rect),
            NcType::Short => self.read::<i16>(rect),
            NcType::Int => self.read::<i32>(rect),
            NcType::Int64 => self.read::<i64>(rect),
            NcType::UByte => self.read::<u8>(rect),
            NcType::UShort => self.read::<u16>(rect),
            NcType::UInt => self.read::<u32>(rect),
            NcType::UInt64 => self.read::<u64>(rect),
            NcType::Float => self.read::<f32>(rect),
            _ => self.read::<f64>(rect),
        }?;
        if words.len() as u64 != rect.area() * self.values.encoding.word_bytes() as u64 {
            refuse!(
                "its variable {} is not of the size that its dimensions say",
                self.variable.path
            );
        }
        self.values.unify_missing(&mut words);
        Ok(self.upright(words, rect))
    }

    /// In the file's order.
    fn read<S: NcReadable + Pod>(&self, rect: Rect) -> Result<Vec<u8>> {
        let array = self
            .file
            .netcdf
            .read_variable_slice::<S>(&self.variable.path, &self.selection(rect));
        let (numbers, _) = array.map_err(explain)?.into_raw_vec_and_offset();
        Ok(bytemuck::try_cast_vec(numbers)
            .unwrap_or_else(|(_, wider)| bytemuck::cast_slice(&wider).into()))
    }

    /// In rows from the top, each from the left.
    fn upright(&self, mut words: Vec<u8>, rect: Rect) -> Vec<u8> {
        let size = self.values.encoding.word_bytes();
        let [width, height] = [rect.width as usize, rect.height as usize];
        if self.variable.axes[0] < self.variable.axes[1] {
            let by_column = words.clone();
            for (index, word) in words.chunks_mut(size).enumerate() {
                let place = index % width * height + index / width;
                word.copy_from_slice(&by_column[place * size..][..size]);
            }
        }
        let [is_from_east, is_from_south] = self.chunking.reversed;
        if is_from_east {
            words.chunks_mut(width * size).for_each(<[u8]>::reverse);
            words.chunks_mut(size).for_each(<[u8]>::reverse);
        }
        if is_from_south {
            words = Vec::from_iter(words.rchunks(width * size)).concat();
        }
        words
    }

    fn selection(&self, rect: Rect) -> NcSliceInfo {
        let Chunking {
            extent, reversed, ..
        } = self.chunking;
        let mut selections = Vec::from_iter(self.steps.iter().copied().map(NcSliceInfoElem::Index));
        let spans = [
            (rect.x, rect.width, extent.width()),
            (rect.y, rect.height, extent.height()),
        ];
        for ((axis, is_reversed), (start, count, whole)) in
            self.variable.axes.into_iter().zip(reversed).zip(spans)
        {
            let start = u64::from(if is_reversed {
                whole - start - count
            } else {
                start
            });
            selections[axis] = NcSliceInfoElem::Slice {
                start,
                end: start + u64::from(count),
                step: 1,
            };
        }
        NcSliceInfo { selections }
    }
}
