//! A plain writer of dBASE tables, for tests.

const WIDTH: usize = 24;

/// A table in UTF-8. A column whose name starts with `#` holds numbers.
pub fn dbf(columns: &[&str], rows: &[&[&str]]) -> Vec<u8> {
    let mut bytes = vec![3, 0, 0, 0];
    bytes.extend((rows.len() as u32).to_le_bytes());
    bytes.extend((32 * columns.len() as u16 + 33).to_le_bytes());
    bytes.extend(((WIDTH * columns.len()) as u16 + 1).to_le_bytes());
    bytes.resize(32, 0);
    for column in columns {
        let mut entry = [0; 32];
        let name = column.trim_start_matches('#');
        entry[..name.len()].copy_from_slice(name.as_bytes());
        entry[11] = if column.starts_with('#') { b'N' } else { b'C' };
        entry[16] = WIDTH as u8;
        bytes.extend(entry);
    }
    bytes.push(b'\r');
    for row in rows {
        bytes.push(b' ');
        for field in *row {
            bytes.extend(field.bytes().chain([b' '; WIDTH]).take(WIDTH));
        }
    }
    bytes
}
