//! The names of Unicode's properties, as the hosts that are strict about them spell them.

use std::collections::HashMap;
use std::sync::LazyLock;

use super::known;

const CATEGORIES: &str = "C Cc Cf Cn Co Cs L LC Ll Lm Lo Lt Lu M Mc Me Mn N Nd Nl No P Pc Pd Pe Pf Pi Po Ps \
    S Sc Sk Sm So Z Zl Zp Zs";

const CATEGORY_ALIASES: &str = "Other Control cntrl Format Unassigned Private_Use Surrogate Letter \
    Cased_Letter Lowercase_Letter Modifier_Letter Other_Letter Titlecase_Letter Uppercase_Letter Mark \
    Combining_Mark Spacing_Mark Enclosing_Mark Nonspacing_Mark Number Decimal_Number digit Letter_Number \
    Other_Number Punctuation punct Connector_Punctuation Dash_Punctuation Close_Punctuation \
    Final_Punctuation Initial_Punctuation Other_Punctuation Open_Punctuation Symbol Currency_Symbol \
    Modifier_Symbol Math_Symbol Other_Symbol Separator Line_Separator Paragraph_Separator Space_Separator";

const JAVASCRIPT_BINARY: &str = "ASCII ASCII_Hex_Digit AHex Alphabetic Alpha Any Assigned Bidi_Control \
    Bidi_C Bidi_Mirrored Bidi_M Case_Ignorable CI Cased Changes_When_Casefolded CWCF \
    Changes_When_Casemapped CWCM Changes_When_Lowercased CWL Changes_When_NFKC_Casefolded CWKCF \
    Changes_When_Titlecased CWT Changes_When_Uppercased CWU Dash Default_Ignorable_Code_Point DI \
    Deprecated Dep Diacritic Dia Emoji Emoji_Component EComp Emoji_Modifier EMod Emoji_Modifier_Base \
    EBase Emoji_Presentation EPres Extended_Pictographic ExtPict Extender Ext Grapheme_Base Gr_Base \
    Grapheme_Extend Gr_Ext Hex_Digit Hex IDS_Binary_Operator IDSB IDS_Trinary_Operator IDST ID_Continue \
    IDC ID_Start IDS Ideographic Ideo Join_Control Join_C Logical_Order_Exception LOE Lowercase Lower Math \
    Noncharacter_Code_Point NChar Pattern_Syntax Pat_Syn Pattern_White_Space Pat_WS Quotation_Mark QMark \
    Radical Regional_Indicator RI Sentence_Terminal STerm Soft_Dotted SD Terminal_Punctuation Term \
    Unified_Ideograph UIdeo Uppercase Upper Variation_Selector VS White_Space WSpace space XID_Continue \
    XIDC XID_Start XIDS";

const PROPERTIES_OF_STRINGS: &str = "Basic_Emoji Emoji_Keycap_Sequence RGI_Emoji RGI_Emoji_Flag_Sequence \
    RGI_Emoji_Modifier_Sequence RGI_Emoji_Tag_Sequence RGI_Emoji_ZWJ_Sequence";

fn lists(list: &str, name: &str) -> bool {
    list.split(' ').any(|listed| listed == name)
}

/// A name without what Unicode's loose matching ignores.
pub(super) fn loose(name: &str) -> String {
    name.replace([' ', '_', '-'], "").to_ascii_lowercase()
}

pub(super) fn is_category(name: &str) -> bool {
    lists(CATEGORIES, name)
}

pub(super) fn is_category_or_alias(name: &str) -> bool {
    is_category(name) || lists(CATEGORY_ALIASES, name)
}

pub(super) fn is_javascript_binary(name: &str) -> bool {
    lists(JAVASCRIPT_BINARY, name)
}

pub(super) fn is_property_of_strings(name: &str) -> bool {
    lists(PROPERTIES_OF_STRINGS, name)
}

/// Whether it is the name of a script, in any spelling.
pub(super) fn is_script(name: &str) -> bool {
    !loose(name).starts_with("is") && known(&format!("sc={name}")).is_some()
}

/// Whether it is spelled as `Old_Italic` is.
pub(super) fn is_capitalised(name: &str) -> bool {
    let is_word = |word: &str| {
        word.starts_with(|c: char| c.is_ascii_uppercase())
            && word.contains(|c: char| c.is_ascii_lowercase())
    };
    !name.contains(' ') && name.split('_').all(is_word)
}

/// The class for a Unicode block, named in any spelling.
pub(super) fn block(name: &str) -> Option<String> {
    static BLOCKS: LazyLock<HashMap<String, (u32, u32)>> = LazyLock::new(|| {
        // Every block starts at a multiple of 16.
        let starts = (0..=char::MAX.into())
            .step_by(16)
            .filter_map(char::from_u32);
        let mut blocks: Vec<_> = starts
            .filter_map(unicode_blocks::find_unicode_block)
            .collect();
        blocks.dedup();
        blocks
            .iter()
            .map(|block| (loose(block.name()), (block.start(), block.end())))
            .collect()
    });
    let name = loose(name);
    let (first, last) = BLOCKS.get(match &*name {
        "greek" => "greekandcoptic",
        "cyrillicsupplementary" => "cyrillicsupplement",
        "combiningmarksforsymbols" => "combiningdiacriticalmarksforsymbols",
        "privateuse" => "privateusearea",
        "highsurrogates" | "highprivateusesurrogates" | "lowsurrogates" => {
            return Some(super::named("Cs"));
        }
        current => current,
    })?;
    Some(format!(r"[\x{{{first:X}}}-\x{{{last:X}}}]"))
}

/// The class for Java's `\p{Isname}`, if that is a binary property.
pub(super) fn java_binary(name: &str) -> Option<&'static str> {
    Some(match &*name.to_ascii_lowercase() {
        "alphabetic" => r"\p{Alphabetic}",
        "assigned" => r"\p{Assigned}",
        "control" => r"\p{Cc}",
        "emoji" => r"\p{Emoji}",
        "emoji_component" => r"\p{EComp}",
        "emoji_modifier" => r"\p{EMod}",
        "emoji_modifier_base" => r"\p{EBase}",
        "emoji_presentation" => r"\p{EPres}",
        "extended_pictographic" => r"\p{ExtPict}",
        "hexdigit" | "hex_digit" => r"[\d\p{Hex}]",
        "ideographic" => r"\p{Ideographic}",
        "joincontrol" | "join_control" => r"\p{Join_Control}",
        "letter" => r"\pL",
        "lowercase" => r"\p{Lowercase}",
        "noncharactercodepoint" | "noncharacter_code_point" => r"\p{NChar}",
        "punctuation" => r"\pP",
        "titlecase" => r"\p{Lt}",
        "uppercase" => r"\p{Uppercase}",
        "whitespace" | "white_space" => r"\s",
        "word" => r"\w",
        _ => return None,
    })
}

/// The class for a name that only Java has. Most stand for a method of `Character`.
pub(super) fn java_own(name: &str) -> Option<&'static str> {
    Some(match name {
        "all" => r"[\s\S]",
        "L1" => r"[\x00-\xff]",
        "LD" | "javaLetterOrDigit" => r"[\pL\d]",
        "javaAlphabetic" => r"\p{Alphabetic}",
        "javaDefined" => r"\p{Assigned}",
        "javaDigit" => r"\d",
        "javaIdentifierIgnorable" => r"[\x00-\x08\x0e-\x1b\x7f-\x9f\p{Cf}]",
        "javaIdeographic" => r"\p{Ideographic}",
        "javaISOControl" => r"\p{Cc}",
        "javaJavaIdentifierPart" => {
            r"[\pL\p{Nl}\p{gc=Sc}\p{Pc}\d\p{Mn}\p{Mc}\x00-\x08\x0e-\x1b\x7f-\x9f\p{Cf}]"
        }
        "javaJavaIdentifierStart" => r"[\pL\p{Nl}\p{gc=Sc}\p{Pc}]",
        "javaLetter" => r"\pL",
        "javaLowerCase" => r"\p{Lowercase}",
        "javaMirrored" => r"\p{Bidi_Mirrored}",
        "javaSpaceChar" => r"\pZ",
        "javaTitleCase" => r"\p{Lt}",
        "javaUnicodeIdentifierPart" => r"[\p{ID_Continue}\x00-\x08\x0e-\x1b\x7f-\x9f\p{Cf}]",
        "javaUnicodeIdentifierStart" => r"\p{ID_Start}",
        "javaUpperCase" => r"\p{Uppercase}",
        "javaWhitespace" => r"[\pZ\t-\r\x1c-\x1f--[\xa0\x{2007}\x{202f}]]",
        _ => return None,
    })
}
