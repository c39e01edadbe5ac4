// Answers the cases on standard input with java.util.regex. The format is in ../driver.rs.

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedReader;
import java.io.InputStreamReader;
import java.util.HexFormat;
import java.util.StringJoiner;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.regex.PatternSyntaxException;

public class Java {
    /** The letter of each flag, at the number of its bit. */
    static final String FLAGS = "dixm_su_U";

    static String decode(String field) {
        return new String(HexFormat.of().parseHex(field), UTF_8);
    }

    static int offset(String text, int units) {
        return text.substring(0, units).getBytes(UTF_8).length;
    }

    static String spans(Pattern regex, String text) {
        Matcher match = regex.matcher(text);
        try {
            if (!match.find()) return "none";
        } catch (RuntimeException | StackOverflowError error) {
            return "unknown";
        }
        StringJoiner groups = new StringJoiner(" ");
        for (int group = 0; group <= match.groupCount(); group++) {
            int start = match.start(group);
            groups.add(start < 0 ? "-" : offset(text, start) + "," + offset(text, match.end(group)));
        }
        return groups.toString();
    }

    static String answer(String line) {
        String[] fields = line.split("\t", -1);
        int flags = decode(fields[0]).chars().distinct().map(letter -> 1 << FLAGS.indexOf(letter)).sum();
        try {
            Pattern regex = Pattern.compile(decode(fields[1]), flags);
            StringJoiner answers = new StringJoiner("\t");
            for (int at = 2; at < fields.length; at++) answers.add(spans(regex, decode(fields[at])));
            return answers.toString();
        } catch (PatternSyntaxException error) {
            return "invalid";
        }
    }

    public static void main(String[] arguments) {
        new BufferedReader(new InputStreamReader(System.in)).lines().map(Java::answer).forEach(System.out::println);
    }
}
