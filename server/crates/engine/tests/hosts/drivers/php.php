<?php
// Answers the cases on standard input with preg_match. The format is in ../driver.rs.

function spans(string $regex, string $text): string
{
    $found = @preg_match($regex, $text, $groups, PREG_OFFSET_CAPTURE | PREG_UNMATCHED_AS_NULL);
    if (!$found) {
        return $found === false ? "unknown" : "none";
    }
    $span = fn($group) => $group[0] === null ? "-" : $group[1] . "," . ($group[1] + strlen($group[0]));
    return implode(" ", array_map($span, array_filter($groups, "is_int", ARRAY_FILTER_USE_KEY)));
}

ini_set("pcre.jit", "0");
while (($line = fgets(STDIN)) !== false) {
    $fields = array_map("hex2bin", explode("\t", rtrim($line, "\n")));
    $regex = "\x02$fields[1]\x02$fields[0]";
    error_clear_last();
    @preg_match($regex, "");
    if (preg_match("/Compilation|delimiter|modifier/", error_get_last()["message"] ?? "")) {
        echo "invalid\n";
    } else {
        echo implode("\t", array_map(fn($text) => spans($regex, $text), array_slice($fields, 2))), "\n";
    }
}
