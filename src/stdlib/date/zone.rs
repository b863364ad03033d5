//! Time zones as texts name them.

use std::sync::LazyLock;

use ahash::AHashMap;
use bstr::ByteSlice;

/// Minutes east of UTC, and the abbreviations and the Windows names that stand for that.
const NAMES: &[(i64, &str)] = &[
    (-720, "aoe,idlw,dateline"),
    (-660, "nt,nut,sst,samoa"),
    (-600, "ckt,hst,ahst,hast,taht,hawaiian"),
    (-540, "hdt,yst,akst,gamt,hadt,alaskan"),
    (-510, "mart"),
    (-480, "pst,ydt,akdt,pacific"),
    (-420, "mst,pdt,mountain,us mountain"),
    (-360, "cst,mdt,east,galt,canada central,central america,central,mexico"),
    (-300, "act,cdt,cot,ect,est,pet,cist,easst,eastern,sa pacific,us eastern"),
    (-240, "ast,bot,clt,edt,fkt,gyt,vet,cidst,atlantic,pacific sa,sa western"),
    (-210, "newfoundland"),
    (-180, "adt,art,brt,gft,srt,uyt,clst,fkst,pmst,pyst,rott,warst,e. south america,greenland,sa eastern"),
    (-150, "nst"),
    (-120, "at,fnt,wgt,brst,pmdt,uyst"),
    (-90, "ndt"),
    (-60, "cvt,egt,azot,wgst,azores,cape verde"),
    (0, "ut,wt,gmt,utc,wet,egst,azost,greenwich"),
    (60, "bst,cet,fwt,met,mez,swt,wat,mewt,west,central europe,central european,romance,w. central africa"),
    (60, "w. europe"),
    (120, "cat,eet,fle,fst,gtb,cest,mest,mesz,sast,wast,e. europe,egypt,jerusalem,south africa"),
    (180, "bt,eat,fet,idt,msk,trt,arab,eest,syot,arabic,e. africa,russian"),
    (210, "irst,iran"),
    (240, "azt,get,msd,mut,ret,sct,kuyt,samt,arabian,caucasus"),
    (270, "aft,irdt,afghanistan"),
    (300, "mvt,pkt,tft,tjt,tmt,uzt,aqtt,azst,mawt,orat,yekt,ekaterinburg,west asia"),
    (330, "ist,india"),
    (345, "npt,nepal"),
    (360, "btt,iot,kgt,almt,omst,qyzt,vost,yekst,central asia,n. central asia,sri lanka"),
    (390, "cct,mmt,myanmar"),
    (420, "cxt,ict,wib,davt,hovt,krat,novt,novst,omsst,north asia,se asia"),
    (480, "bnt,hkt,myt,pht,sgt,awst,cast,chot,irkt,ulat,wadt,wita,hovst,krast,china,malay peninsula"),
    (480, "north asia east,taipei,w. australia"),
    (525, "acwst"),
    (540, "jst,kst,pwt,tlt,wit,awdt,yakt,chost,irkst,ulast,korea,tokyo,yakutsk"),
    (570, "acst,aus central,cen. australia"),
    (600, "gst,pgt,aest,chst,chut,ddut,vlat,yapt,yakst,aus eastern,e. australia,tasmania,vladivostok"),
    (600, "west pacific"),
    (630, "acdt,lhst"),
    (660, "nct,nft,sbt,vut,aedt,eadt,kost,lhdt,magt,pont,sakt,sret,vlast,central pacific"),
    (720, "fjt,mht,nrt,nzt,tvt,wft,anat,gilt,idle,nfdt,nzst,pett,wakt,anast,magst,petst,fiji,new zealand"),
    (765, "chast"),
    (780, "tkt,tot,fjst,nzdt,phot,tonga"),
    (825, "chadt"),
    (840, "lint,tost"),
    (-120, "mid-atlantic"),
];

/// The military zones, from twelve hours west to twelve east.
const LETTERS: &[u8] = b"yxwvutsrqponzabcdefghiklm";

/// A fraction of an hour is rounded to this many digits.
const HOUR_DIGITS: u32 = 7;

/// Seconds east of UTC, in `Offset::PARTS`.
#[derive(Clone, Copy)]
pub struct Offset(pub i64);

impl Offset {
    pub const PARTS: i64 = 10_i64.pow(HOUR_DIGITS);

    fn seconds(seconds: i64) -> Offset {
        Offset(seconds * Offset::PARTS)
    }

    pub fn whole(self) -> Option<i64> {
        (self.0 % Offset::PARTS == 0).then_some(self.0 / Offset::PARTS)
    }
}

/// None for a zone that is not known.
pub fn offset_of(zone: &[u8]) -> Option<Offset> {
    if let [sign @ (b'+' | b'-'), digits @ ..] = without_utc(zone) {
        return unsigned_offset(digits).map(|offset| if *sign == b'-' { Offset(-offset.0) } else { offset });
    }
    if let [letter] = zone {
        return LETTERS.find_byte(letter.to_ascii_lowercase()).map(|index| Offset::seconds((index as i64 - 12) * 3600));
    }
    let lowercase = zone.to_ascii_lowercase();
    let words: Vec<&[u8]> = lowercase.fields_with(|character| character.is_ascii_whitespace()).collect();
    let (name, saving) = match words[..] {
        [ref name @ .., b"standard", b"time"] => (name, 0),
        [ref name @ .., b"daylight", b"time"] | [ref name @ .., b"dst"] => (name, 3600),
        ref name => (name, 0),
    };
    static MINUTES: LazyLock<AHashMap<&[u8], i64>> = LazyLock::new(|| {
        NAMES
            .iter()
            .flat_map(|&(minutes, names)| names.split(',').map(move |name| (name.as_bytes(), minutes)))
            .collect()
    });
    MINUTES.get(&name.join(&b' ')[..]).map(|minutes| Offset::seconds(minutes * 60 + saving))
}

fn without_utc(zone: &[u8]) -> &[u8] {
    let prefix = ["gmt", "utc", "ut"].into_iter().find(|prefix| starts_with_word(zone, prefix));
    &zone[prefix.map_or(0, str::len)..]
}

/// Whatever the case.
pub fn starts_with_word(text: &[u8], word: &str) -> bool {
    text.get(..word.len()).is_some_and(|start| start.eq_ignore_ascii_case(word.as_bytes()))
}

pub fn count_digits(text: &[u8]) -> usize {
    text.iter().take_while(|byte| byte.is_ascii_digit()).count()
}

pub fn decimal(digits: &[u8]) -> i64 {
    digits.iter().fold(0, |sum: i64, digit| sum.saturating_mul(10).saturating_add(i64::from(digit - b'0')))
}

/// Reads 9, 930, 0930, 9:30, 09:30:00 and 9.5.
fn unsigned_offset(text: &[u8]) -> Option<Offset> {
    let (digits, rest) = text.split_at(count_digits(text));
    let hours = decimal(digits);
    match rest {
        [b':', rest @ ..] => {
            let mut parts = rest.split(|&byte| byte == b':').map(|part| decimal(&part[..count_digits(part)]));
            let minutes = parts.next().unwrap_or(0);
            let seconds = parts.next().unwrap_or(0);
            (hours < 24 && minutes < 60 && seconds < 60).then(|| Offset::seconds(hours * 3600 + minutes * 60 + seconds))
        }
        [b'.' | b',', rest @ ..] => {
            let padded = rest[..count_digits(rest)].iter().copied().chain(std::iter::repeat(b'0'));
            let fraction = (decimal(&padded.take(HOUR_DIGITS as usize + 1).collect::<Vec<_>>()) + 5) / 10;
            (hours < 24).then(|| Offset((hours * Offset::PARTS + fraction) * 3600))
        }
        _ => {
            let (hours, pairs) = digits.split_at_checked(2 - digits.len() % 2)?;
            let smaller: i64 = pairs.chunks(2).zip([60, 1]).map(|(pair, unit)| decimal(pair) * unit).sum();
            Some(Offset::seconds(decimal(hours) * 3600 + smaller))
        }
    }
}

/// How many bytes at the start of `text` look like a zone.
pub fn length(text: &[u8]) -> usize {
    if let [b'+' | b'-', rest @ ..] = without_utc(text)
        && count_digits(rest) > 0
    {
        let mut end = text.len() - rest.len() + count_digits(rest);
        for separators in [&b",.:"[..], b":"] {
            match &text[end..] {
                [separator, rest @ ..] if separators.contains(separator) && count_digits(rest) > 0 => {
                    end += 1 + count_digits(rest);
                }
                _ => break,
            }
        }
        return end;
    }
    let ends_word = |end: usize| text.get(end).is_none_or(|&byte| !byte.is_ascii_alphanumeric() && byte != b'_');
    let phrase = text.iter().take_while(|byte| byte.is_ascii_alphabetic() || b". \t".contains(byte)).count();
    let phrase = text[..phrase].to_ascii_lowercase();
    for ending in [" standard time", " daylight time"] {
        if let Some(end) = phrase.rfind(ending).map(|start| start + ending.len()).filter(|&end| ends_word(end)) {
            return end;
        }
    }
    let word = text.iter().take_while(|byte| byte.is_ascii_alphabetic()).count();
    if word > 0 && starts_with_word(&text[word..], " dst") && ends_word(word + 4) {
        word + 4
    } else if ends_word(word) {
        word
    } else {
        0
    }
}
