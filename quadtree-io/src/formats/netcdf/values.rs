//! A variable's numbers as words, in which all that is missing has one value.

use std::ops::RangeInclusive;

use bytemuck::Pod;
use ndarray::Axis;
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
        let is_unsigned = self.values.encoding.kind == Kind::Unsigned;
        macro_rules! stored_as {
            ($($pattern:pat $(if $guard:expr)? => $stored:ty as $meant:ty,)*) => {
                match self.variable.own.dtype {
                    $($pattern $(if $guard)? => self.read::<$stored, $meant>(rect, |own| own as $meant),)*
                }
            };
        }
        stored_as! {
            NcType::Byte if is_unsigned => i8 as u8,
            NcType::Short if is_unsigned => i16 as u16,
            NcType::Int if is_unsigned => i32 as u32,
            NcType::Byte => i8 as i8,
            NcType::Short => i16 as i16,
            NcType::Int => i32 as i32,
            NcType::Int64 => i64 as i64,
            NcType::UByte => u8 as u8,
            NcType::UShort => u16 as u16,
            NcType::UInt => u32 as u32,
            NcType::UInt64 => u64 as u64,
            NcType::Float => f32 as f32,
            _ => f64 as f64,
        }
    }

    /// The file has numbers of the type `S`, which stand for those of `N`.
    fn read<S: NcReadable + Pod, N: Pod + PartialOrd>(
        &self,
        rect: Rect,
        narrow: fn(f64) -> N,
    ) -> Result<Vec<u8>> {
        let Self {
            variable,
            chunking,
            values,
            ..
        } = self;
        let array = self
            .file
            .netcdf
            .read_variable_slice::<S>(&variable.path, &self.selection(rect));
        let mut array = array.map_err(explain)?;
        if variable.axes[0] < variable.axes[1] {
            array = array.reversed_axes();
        }
        if array.shape() != [rect.height as usize, rect.width as usize] {
            refuse!(
                "its variable {} is not of the size that its dimensions say",
                variable.path
            );
        }
        for (axis, _) in [1, 0]
            .into_iter()
            .zip(chunking.reversed)
            .filter(|own| own.1)
        {
            array.invert_axis(Axis(axis));
        }
        let mut numbers = Vec::<N>::with_capacity(array.len());
        for row in array.rows() {
            match row.as_slice() {
                Some(row) => numbers.extend_from_slice(bytemuck::cast_slice(row)),
                None => numbers.extend(row.iter().map(|&own| bytemuck::cast::<S, N>(own))),
            }
        }
        if let Some(nodata) = values.encoding.nodata.map(narrow) {
            let [least, most] = [*values.valid.start(), *values.valid.end()].map(narrow);
            for own in &mut numbers {
                *own = if *own < least || *own > most {
                    nodata
                } else {
                    *own
                };
            }
            for missing in values.missing.iter().copied().map(narrow) {
                numbers
                    .iter_mut()
                    .filter(|own| **own == missing)
                    .for_each(|own| *own = nodata);
            }
        }
        Ok(bytemuck::try_cast_vec(numbers)
            .unwrap_or_else(|(_, wider)| bytemuck::cast_slice(&wider).into()))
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
