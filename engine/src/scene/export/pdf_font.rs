//! The glyphs that a PDF uses of one font, embedded so that its text can be searched and copied.

use std::collections::BTreeMap;
use std::io::Write;

use flate2::Compression;
use flate2::write::ZlibEncoder;
use pdf_writer::types::{CidFontType, FontFlags, SystemInfo, UnicodeCmap};
use pdf_writer::{Filter, Finish, Name, Pdf, Rect, Ref, Str};
use subsetter::GlyphRemapper;
use ttf_parser::{Face, GlyphId, name_id};

const IDENTITY: SystemInfo<'_> = SystemInfo { registry: Str(b"Adobe"), ordering: Str(b"Identity"), supplement: 0 };
/// PDF requires a stem width, which viewers need only when the font is missing.
const STEM_WIDTH: f32 = 80.0;

pub(super) struct Subset {
    /// Tells it from the document's other fonts.
    pub number: usize,
    glyphs: GlyphRemapper,
    meanings: BTreeMap<u16, String>,
}

impl Subset {
    pub fn new(number: usize) -> Self {
        Self { number, glyphs: GlyphRemapper::new(), meanings: BTreeMap::new() }
    }

    /// The code that shows `glyph`, which stands for `text`.
    pub fn code(&mut self, glyph: u16, text: &str) -> u16 {
        let code = self.glyphs.remap(glyph);
        if glyph != 0 && !text.is_empty() {
            self.meanings.entry(code).or_insert_with(|| text.to_owned());
        }
        code
    }

    /// Writes the subset of the TrueType font `data`, and returns its object.
    pub fn embed(&self, data: &[u8], pdf: &mut Pdf, next: &mut Ref) -> Option<Ref> {
        let face = Face::parse(data, 0).ok()?;
        let program = subsetter::subset(data, 0, &self.glyphs).ok()?;
        let own_names = face.names().into_iter().filter(|name| name.name_id == name_id::POST_SCRIPT_NAME);
        let name = format!("{}+{}", tag(&program), own_names.filter_map(|name| name.to_string()).next()?);
        let name = Name(name.as_bytes());
        let thousandths = |units: f32| 1000.0 * units / f32::from(face.units_per_em());
        let [font, descendant, descriptor, file, meanings] = std::array::from_fn(|_| next.bump());

        pdf.type0_font(font)
            .base_font(name)
            .encoding_predefined(Name(b"Identity-H"))
            .descendant_font(descendant)
            .to_unicode(meanings);
        let mut glyphs = pdf.cid_font(descendant);
        glyphs.subtype(CidFontType::Type2).base_font(name).system_info(IDENTITY).font_descriptor(descriptor);
        glyphs.cid_to_gid_map_predefined(Name(b"Identity"));
        let advance = |glyph: u16| thousandths(face.glyph_hor_advance(GlyphId(glyph)).unwrap_or(0).into());
        glyphs.widths().consecutive(0, self.glyphs.remapped_gids().map(advance));
        glyphs.finish();

        let bounds = face.global_bounding_box();
        let [left, bottom, right, top, ascent, descent] =
            [bounds.x_min, bounds.y_min, bounds.x_max, bounds.y_max, face.ascender(), face.descender()]
                .map(|units| thousandths(units.into()));
        pdf.font_descriptor(descriptor)
            .name(name)
            .flags(FontFlags::SYMBOLIC)
            .bbox(Rect::new(left, bottom, right, top))
            .italic_angle(face.italic_angle())
            .ascent(ascent)
            .descent(descent)
            .cap_height(ascent)
            .stem_v(STEM_WIDTH)
            .font_file2(file);
        pdf.stream(file, &deflated(&program)).filter(Filter::FlateDecode).pair(Name(b"Length1"), program.len() as i32);

        let mut map = UnicodeCmap::new(Name(b"Custom"), IDENTITY);
        self.meanings.iter().for_each(|(&code, text)| map.pair_with_multiple(code, text.chars()));
        pdf.cmap(meanings, &map.finish());
        Some(font)
    }
}

/// Six capitals that keep different subsets apart when a paper includes several figures.
fn tag(program: &[u8]) -> String {
    let checksum = crc32fast::hash(program);
    (0..6).map(|place| char::from(b'A' + (checksum / 26_u32.pow(place) % 26) as u8)).collect()
}

pub(super) fn deflated(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = ZlibEncoder::new(Vec::new(), Compression::default());
    // Writing to memory cannot fail.
    encoder.write_all(bytes).and_then(|()| encoder.finish()).unwrap_or_default()
}
