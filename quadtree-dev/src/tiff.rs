//! The least that is a TIFF, for the kinds that we read but never write.

/// A page for each row of 8-bit pixels. A `photometric` of 0 is min-is-white, and 1 min-is-black.
pub fn rows(pages: &[&[u8]], photometric: u32) -> Vec<u8> {
    const LONG: u16 = 4;
    let mut file = b"II*\0".to_vec();
    for row in pages {
        let start = file.len() as u32 + 4;
        let width = row.len() as u32;
        file.extend((start + width).to_le_bytes());
        file.extend(*row);
        // The width, height and depth, and then where the one strip lies.
        let tags = [
            (256_u16, width),
            (257, 1),
            (258, 8),
            (262, photometric),
            (273, start),
            (279, width),
        ];
        file.extend((tags.len() as u16).to_le_bytes());
        for (tag, value) in tags {
            file.extend([tag, LONG, 1, 0].map(u16::to_le_bytes).concat());
            file.extend(value.to_le_bytes());
        }
    }
    file.extend([0; 4]);
    file
}
