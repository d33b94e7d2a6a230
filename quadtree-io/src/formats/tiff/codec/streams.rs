//! Readers for the schemes whose crates offer none.

use std::io::{self, BufRead, Read};

use weezl::decode::{Configuration, Decoder};
use weezl::{BitOrder, LzwStatus};

/// Reverses the bits of each byte.
pub(super) struct Reversed<R>(pub(super) R);

impl<R: Read> Read for Reversed<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.0.read(buffer)?;
        for byte in &mut buffer[..count] {
            *byte = byte.reverse_bits();
        }
        Ok(count)
    }
}

pub(super) struct Lzw<R> {
    stored: R,
    decoder: Decoder,
}

impl<R: BufRead> Lzw<R> {
    pub(super) fn new(mut stored: R) -> io::Result<Self> {
        // Before TIFF 6 the codes were packed from the low bit up, which shows in the opening clear code.
        let style = match stored.fill_buf()? {
            [0, second, ..] if second & 1 == 1 => Configuration::new(BitOrder::Lsb, 8),
            _ => Configuration::with_tiff_size_switch(BitOrder::Msb, 8),
        };
        // Some programs leave out the end code, so what follows the last pixel must not be looked at.
        let decoder = style.with_yield_on_full_buffer(true).build();
        Ok(Self { stored, decoder })
    }
}

impl<R: BufRead> Read for Lzw<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            let step = self.decoder.decode_bytes(self.stored.fill_buf()?, buffer);
            self.stored.consume(step.consumed_in);
            let status = step.status.map_err(io::Error::other)?;
            let is_stuck = step.consumed_in == 0 && matches!(status, LzwStatus::NoProgress);
            let is_done = matches!(status, LzwStatus::Done);
            if step.consumed_out > 0 || buffer.is_empty() || is_stuck || is_done {
                return Ok(step.consumed_out);
            }
        }
    }
}

/// Runs of up to 128 bytes, each either stored as it is or one byte repeated.
pub(super) struct PackBits<R> {
    stored: R,
    /// What is left of the current run, and its byte if it is a repeat.
    left: usize,
    repeated: Option<u8>,
}

impl<R: BufRead> PackBits<R> {
    pub(super) fn new(stored: R) -> Self {
        Self {
            stored,
            left: 0,
            repeated: None,
        }
    }

    fn byte(&mut self) -> io::Result<u8> {
        let mut byte = [0];
        self.stored.read_exact(&mut byte)?;
        Ok(byte[0])
    }

    fn start_run(&mut self) -> io::Result<()> {
        match usize::from(self.byte()?) {
            header @ ..128 => {
                self.repeated = None;
                self.left = header + 1;
            }
            // Padding.
            128 => {}
            header => {
                self.repeated = Some(self.byte()?);
                self.left = 257 - header;
            }
        }
        Ok(())
    }
}

impl<R: BufRead> Read for PackBits<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.left == 0 {
            self.start_run()?;
        }
        let count = self.left.min(buffer.len());
        match self.repeated {
            Some(byte) => buffer[..count].fill(byte),
            None => self.stored.read_exact(&mut buffer[..count])?,
        }
        self.left -= count;
        Ok(count)
    }
}
