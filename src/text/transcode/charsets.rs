//! Which characters each encoding has. encoding_rs has the web's tables, which add vendors' characters to the
//! national standards that Ruby follows, and take newer editions of some.

use std::ops::RangeInclusive;

use oem_cp::code_table as dos;

use super::charset::{Base, Charset};

/// None for an encoding that there is no table for.
pub(super) fn named(name: &str) -> Option<Charset> {
    let dos = |upper| Charset::new(Base::Dos(upper));
    let web = || encoding_rs::Encoding::for_label_no_replacement(name.as_bytes());
    Some(match name {
        "IBM437" => dos(&dos::DECODING_TABLE_CP437),
        "IBM720" => dos(&dos::DECODING_TABLE_CP720),
        "IBM737" => dos(&dos::DECODING_TABLE_CP737),
        "IBM775" => dos(&dos::DECODING_TABLE_CP775),
        "CP850" => dos(&dos::DECODING_TABLE_CP850),
        "IBM852" | "CP852" => dos(&dos::DECODING_TABLE_CP852),
        "IBM855" | "CP855" => dos(&dos::DECODING_TABLE_CP855),
        "IBM860" => dos(&dos::DECODING_TABLE_CP860),
        "IBM861" => dos(&dos::DECODING_TABLE_CP861),
        "IBM862" => dos(&dos::DECODING_TABLE_CP862),
        "IBM863" => dos(&dos::DECODING_TABLE_CP863),
        "IBM865" => dos(&dos::DECODING_TABLE_CP865),
        "IBM869" => dos(&dos::DECODING_TABLE_CP869),
        "IBM857" => Charset::new(Base::DosWithGaps(&dos::DECODING_TABLE_CP857)),
        "IBM864" => IBM864,
        "Windows-1255" => WINDOWS_1255,
        "KOI8-U" => KOI8_U,
        "TIS-620" => TIS_620,
        "macRoman" => MAC_ROMAN,
        "macCroatian" => MAC_CROATIAN,
        "macGreek" => MAC_GREEK,
        "macIceland" => MAC_ICELAND,
        "macRomania" => MAC_ROMANIA,
        "macTurkish" => MAC_TURKISH,
        "macCyrillic" => MAC_CYRILLIC,
        "macUkraine" => MAC_UKRAINE,
        "Shift_JIS" => SHIFT_JIS,
        "Windows-31J" => WINDOWS_31J,
        "EUC-JP" => EUC_JP,
        "eucJP-ms" => EUC_JP_MS,
        "CP51932" => Charset::new(Base::Web(encoding_rs::EUC_JP)),
        "CP949" => Charset::new(Base::Web(encoding_rs::EUC_KR)),
        "GB2312" => GB2312,
        "GBK" => GBK,
        "GB18030" => GB18030,
        "Big5" => BIG5,
        "CP950" => CP950,
        "Big5-HKSCS" => BIG5_HKSCS,
        "CP951" => CP951,
        _ if name.starts_with("ISO-8859") => Charset::new(Base::Iso(web()?)),
        _ => Charset::new(Base::Web(web()?)),
    })
}

const IBM864: Charset = Charset {
    runs: &[(0x9F..=0x9F, '\u{FE73}'), (0xA7..=0xA7, '€')],
    ..Charset::new(Base::DosWithGaps(&dos::DECODING_TABLE_CP864))
};

/// A Hebrew letter that Unicode has with its points is written as the letter and the points.
const WINDOWS_1255: Charset = Charset {
    written_as: &[
        ('\u{FB1D}', 0xE9C4),
        ('\u{FB1F}', 0xD6C7),
        ('\u{FB2A}', 0xF9D1),
        ('\u{FB2B}', 0xF9D2),
        ('\u{FB2C}', 0xF9CCD1),
        ('\u{FB2D}', 0xF9CCD2),
        ('\u{FB2E}', 0xE0C7),
        ('\u{FB2F}', 0xE0C8),
        ('\u{FB30}', 0xE0CC),
        ('\u{FB31}', 0xE1CC),
        ('\u{FB32}', 0xE2CC),
        ('\u{FB33}', 0xE3CC),
        ('\u{FB34}', 0xE4CC),
        ('\u{FB35}', 0xE5CC),
        ('\u{FB36}', 0xE6CC),
        ('\u{FB38}', 0xE8CC),
        ('\u{FB39}', 0xE9CC),
        ('\u{FB3A}', 0xEACC),
        ('\u{FB3B}', 0xEBCC),
        ('\u{FB3C}', 0xECCC),
        ('\u{FB3E}', 0xEECC),
        ('\u{FB40}', 0xF0CC),
        ('\u{FB41}', 0xF1CC),
        ('\u{FB43}', 0xF3CC),
        ('\u{FB44}', 0xF4CC),
        ('\u{FB46}', 0xF6CC),
        ('\u{FB47}', 0xF7CC),
        ('\u{FB48}', 0xF8CC),
        ('\u{FB49}', 0xF9CC),
        ('\u{FB4A}', 0xFACC),
        ('\u{FB4B}', 0xE5C9),
        ('\u{FB4C}', 0xE1CF),
        ('\u{FB4D}', 0xEBCF),
        ('\u{FB4E}', 0xF4CF),
    ],
    ..Charset::new(Base::Web(encoding_rs::WINDOWS_1255))
};

const KOI8_U: Charset =
    Charset { rows: &[(0xAE, "╝"), (0xBE, "╬")], ..Charset::new(Base::Web(encoding_rs::KOI8_U)) };

const TIS_620: Charset = Charset { gaps: &[0x80..=0xA0], ..Charset::new(Base::Web(encoding_rs::WINDOWS_874)) };

// Apple's sets are as they were before the euro.

const MAC_ROMAN: Charset = Charset {
    gaps: &[0xF0..=0xF0],
    rows: &[(0xBD, "\u{2126}"), (0xDB, "¤")],
    ..Charset::new(Base::Web(encoding_rs::MACINTOSH))
};

const MAC_CROATIAN: Charset = Charset {
    gaps: &[0xD8..=0xD8],
    rows: &[
        (0xA9, "Š"),
        (0xAE, "Ž"),
        (0xB4, "∆"),
        (0xB9, "š"),
        (0xBD, "\u{2126}ž"),
        (0xC6, "Ć«Č"),
        (0xD0, "Đ"),
        (0xD9, "©⁄¤‹›Æ»–"),
        (0xE6, "ćÁč"),
        (0xF0, "đ"),
        (0xF9, "πË˚¸Êæ"),
    ],
    ..Charset::new(Base::Web(encoding_rs::MACINTOSH))
};

const MAC_GREEK: Charset = Charset {
    gaps: &[0xFF..=0xFF],
    rows: &[
        (0x81, "¹²É³ÖÜ΅"),
        (0x8B, "΄¨"),
        (0x92, "£™îï•½‰ôö¦\u{AD}"),
        (0xA1, "ΓΔΘΛΞΠ"),
        (0xAA, "ΣΪ§≠°\u{387}Α"),
        (0xB5, "ΒΕΖΗΙΚΜΦΫΨΩάΝ¬ΟΡ≈Τ"),
        (0xCB, "ΥΧΆΈœ–―"),
        (0xD7, "ΉΊΌΎέήίόΏύαβψδεφγηιξκλμνοπώρστθω"),
        (0xF7, "ςχυζϊϋΐΰ"),
    ],
    ..Charset::new(Base::Web(encoding_rs::MACINTOSH))
};

const MAC_ICELAND: Charset = Charset {
    gaps: &[0xF0..=0xF0],
    rows: &[(0xA0, "Ý"), (0xBD, "\u{2126}"), (0xDB, "¤ÐðÞþý")],
    ..Charset::new(Base::Web(encoding_rs::MACINTOSH))
};

const MAC_ROMANIA: Charset = Charset {
    gaps: &[0xF0..=0xF0],
    rows: &[(0xAE, "ĂŞ"), (0xBD, "\u{2126}ăş"), (0xDB, "¤‹›Ţţ")],
    ..Charset::new(Base::Web(encoding_rs::MACINTOSH))
};

const MAC_TURKISH: Charset = Charset {
    gaps: &[0xF0..=0xF0, 0xF5..=0xF5],
    rows: &[(0xBD, "\u{2126}"), (0xDA, "ĞğİıŞş")],
    ..Charset::new(Base::Web(encoding_rs::MACINTOSH))
};

const MAC_CYRILLIC: Charset = Charset {
    rows: &[(0xA2, "¢"), (0xB6, "∂"), (0xFF, "¤")],
    ..Charset::new(Base::Web(encoding_rs::X_MAC_CYRILLIC))
};

const MAC_UKRAINE: Charset = Charset { rows: &[(0xFF, "¤")], ..Charset::new(Base::Web(encoding_rs::X_MAC_CYRILLIC)) };

/// JIS X 0208, without NEC's and IBM's additions or the area for users' own characters.
const SHIFT_JIS: Charset = Charset {
    gaps: &[0x8740..=0x879C, 0xED40..=0xFC4B],
    rows: &[(0x815C, "—"), (0x8160, "〜‖"), (0x817C, "−"), (0x8191, "¢£"), (0x81CA, "¬")],
    written_as: &[('\u{2015}', 0x815C)],
    ..Charset::new(Base::Web(encoding_rs::SHIFT_JIS))
};

/// IBM's additions are there twice, and NEC's copy of them is only read.
const WINDOWS_31J: Charset =
    Charset { last_resort: &[0xED40..=0xEEFC], ..Charset::new(Base::Web(encoding_rs::SHIFT_JIS)) };

const EUC_JP: Charset = Charset {
    gaps: &[0xADA1..=0xADFC, 0xF9A1..=0xFCFE],
    rows: &[(0xA1BD, "—"), (0xA1C1, "〜‖"), (0xA1DD, "−"), (0xA1F1, "¢£"), (0xA2CC, "¬"), (0x8FA2B7, "~")],
    written_as: &[('\u{2015}', 0xA1BD)],
    ..Charset::new(Base::Web(encoding_rs::EUC_JP))
};

/// The last ten rows of each plane are for users' own characters, and IBM's additions come before them.
const EUC_JP_MS: Charset = Charset {
    runs: &[(0xF5A1..=0xFEFE, '\u{E000}'), (0x8FF5A1..=0x8FFEFE, '\u{E3AC}')],
    rows: &[
        (0x8FA2C3, "￤"),
        (0x8FF3F3, "ⅰⅱⅲⅳⅴⅵⅶⅷⅸⅹⅠⅡⅢⅣⅤⅥⅦⅧⅨⅩ＇＂㈱№℡炻仼僴凬匇匤﨎"),
        (
            0x8FF4B5,
            "咊坙﨏\u{FA10}增寬峵嵓﨑德悅愠敎昻晥\u{FA12}\u{F929}栁﨓﨔橫櫢淸淲瀨\u{FA15}\u{FA16}甁皂皞\u{FA17}礰",
        ),
        (
            0x8FF4D5,
            "\u{FA18}\u{FA19}\u{FA1A}\u{FA1B}竧\u{FA1C}\u{FA1D}綠緖\u{FA1E}荢﨟薰\u{FA20}﨡蠇\u{FA22}譿賴赶﨣﨤\u{FA25}郞\u{FA26}鄕﨧﨨閒\u{F9DC}﨩霻",
        ),
        (0x8FF4F5, "靍靑\u{FA2A}\u{FA2B}\u{FA2C}馞髙魲\u{FA2D}黑"),
    ],
    ..Charset::new(Base::Web(encoding_rs::EUC_JP))
};

const GB2312: Charset = Charset {
    gaps: &[
        0xA2A1..=0xA2B0,
        0xA2E3..=0xA2E4,
        0xA2EF..=0xA2F0,
        0xA2FD..=0xA2FE,
        0xA4F4..=0xA4FE,
        0xA5F7..=0xA5FE,
        0xA6B9..=0xA6C0,
        0xA6D9..=0xA6FE,
        0xA7C2..=0xA7D0,
        0xA7F2..=0xA7FE,
        0xA8BB..=0xA8C4,
        0xA8EA..=0xA9A3,
        0xA9F0..=0xAFFE,
        0xD7FA..=0xD7FE,
        0xF8A1..=0xFEFE,
    ],
    written_as: &[('\u{2015}', 0xA1AA), ('\u{30FB}', 0xA1A4)],
    ..Charset::new(Base::Web(encoding_rs::GBK))
};

/// Without what GB18030 added.
const GBK: Charset = Charset {
    gaps: &[
        0xA2E3..=0xA2E4,
        0xA2FD..=0xA3A0,
        0xA6D9..=0xA6DF,
        0xA6EC..=0xA6ED,
        0xA6F3..=0xA6F3,
        0xA8BC..=0xA8BC,
        0xA8BF..=0xA8BF,
        0xA989..=0xA995,
        0xFE50..=0xFEFE,
    ],
    lacks_private_use: true,
    ..Charset::new(Base::Web(encoding_rs::GBK))
};

/// The edition of 2000, which has private-use characters for those that Unicode then lacked.
const GB18030: Charset = Charset {
    runs: &[
        (0xA3A0..=0xA3A0, '\u{E5E5}'),
        (0xA6D9..=0xA6DF, '\u{E78D}'),
        (0xA6EC..=0xA6ED, '\u{E794}'),
        (0xA6F3..=0xA6F3, '\u{E796}'),
        (0xA8BC..=0xA8BC, '\u{E7C7}'),
        (0xFE59..=0xFE59, '\u{E81E}'),
        (0xFE61..=0xFE61, '\u{E826}'),
        (0xFE66..=0xFE67, '\u{E82B}'),
        (0xFE6D..=0xFE6D, '\u{E832}'),
        (0xFE7E..=0xFE7E, '\u{E843}'),
        (0xFE90..=0xFE90, '\u{E854}'),
        (0xFEA0..=0xFEA0, '\u{E864}'),
        (0x8135F437..=0x8135F437, '\u{1E3F}'),
    ],
    ..Charset::new(Base::Web(encoding_rs::GB18030))
};

/// Without Hong Kong's additions.
const BIG5: Charset = Charset {
    gaps: &[0x8140..=0xA0FE, 0xA3C0..=0xA3E0, 0xFA40..=0xFEFE],
    runs: &[(0xC6A1..=0xC8FE, '\u{F6B1}'), (0xF9FE..=0xF9FE, '\u{2593}')],
    written_as: &[('\u{5341}', 0xA451), ('\u{5345}', 0xA4CA)],
    ..Charset::new(Base::Web(encoding_rs::BIG5))
};

/// The codes that Big5 leaves free are for users' own characters.
const CP950: Charset = Charset {
    runs: &[
        (0x8140..=0x8DFE, '\u{EEB8}'),
        (0x8E40..=0xA0FE, '\u{E311}'),
        (0xC6A1..=0xC8FE, '\u{F6B1}'),
        (0xF9FE..=0xF9FE, '\u{2593}'),
        (0xFA40..=0xFEFE, '\u{E000}'),
    ],
    last_resort: &[0xA2A4..=0xA2A7],
    ..BIG5
};

/// Hong Kong's additions repeat some characters, and the copies are only read.
const BIG5_HKSCS: Charset = Charset {
    gaps: &[0xA3C0..=0xA3E0],
    rows: &[(0xA145, "•"), (0xA14E, "､"), (0xA1C2, "‾"), (0xA1E3, "∼"), (0xA1F2, "♁☉"), (0xA241, "／＼＄¥〒¢£")],
    last_resort: HONG_KONG_DUPLICATES,
    written_as: &[
        ('\u{AF}', 0xA1C2),
        ('\u{2027}', 0xA145),
        ('\u{2215}', 0xA241),
        ('\u{2295}', 0xA1F2),
        ('\u{2299}', 0xA1F3),
        ('\u{5344}', 0xA2CD),
        ('\u{5605}', 0x9DEF),
        ('\u{5ED0}', 0x9DFB),
        ('\u{60A4}', 0xA0DC),
        ('\u{701E}', 0x96EE),
        ('\u{732A}', 0x9975),
        ('\u{89A9}', 0xA0D4),
        ('\u{936E}', 0xA05F),
        ('\u{975D}', 0x9CE4),
        ('\u{FE51}', 0xA14E),
        ('\u{FE68}', 0xA242),
        ('\u{FF5E}', 0xA1E3),
        ('\u{FFE0}', 0xA246),
        ('\u{FFE1}', 0xA247),
        ('\u{FFE5}', 0xA244),
    ],
    ..Charset::new(Base::Web(encoding_rs::BIG5))
};

const CP951: Charset = Charset {
    gaps: &[0xA3C0..=0xA3E0],
    last_resort: HONG_KONG_DUPLICATES,
    ..Charset::new(Base::Web(encoding_rs::BIG5))
};

const HONG_KONG_DUPLICATES: &[RangeInclusive<u32>] =
    &[0x8140..=0xA0FE, 0xA27E..=0xA2A7, 0xA2CC..=0xA2CE, 0xC6CF..=0xC6DF];
