// Answers the cases on standard input with Go's regexp. The format is in ../driver.rs.
package main

import (
	"bufio"
	"encoding/hex"
	"fmt"
	"os"
	"regexp"
	"strings"
)

func decode(field string) string {
	bytes, _ := hex.DecodeString(field)
	return string(bytes)
}

func spans(regex *regexp.Regexp, text string) string {
	offsets := regex.FindStringSubmatchIndex(text)
	if offsets == nil {
		return "none"
	}
	var groups []string
	for at := 0; at < len(offsets); at += 2 {
		if offsets[at] < 0 {
			groups = append(groups, "-")
		} else {
			groups = append(groups, fmt.Sprintf("%d,%d", offsets[at], offsets[at+1]))
		}
	}
	return strings.Join(groups, " ")
}

func answer(fields []string) string {
	regex, err := regexp.Compile("(?" + decode(fields[0]) + ")" + decode(fields[1]))
	if err != nil {
		return "invalid"
	}
	var answers []string
	for _, field := range fields[2:] {
		answers = append(answers, spans(regex, decode(field)))
	}
	return strings.Join(answers, "\t")
}

func main() {
	for lines := bufio.NewScanner(os.Stdin); lines.Scan(); {
		fmt.Println(answer(strings.Split(lines.Text(), "\t")))
	}
}
