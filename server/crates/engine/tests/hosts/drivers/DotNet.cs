// Answers the cases on standard input with .NET's Regex. The format is in ../driver.rs.
using System;
using System.Linq;
using System.Text;
using System.Text.RegularExpressions;

static class DotNet
{
    // The letter of each option, at the number of its bit.
    const string Flags = "imn_sx";

    static string Decode(string hex)
    {
        var bytes = Enumerable.Range(0, hex.Length / 2).Select(at => Convert.ToByte(hex.Substring(2 * at, 2), 16));
        return Encoding.UTF8.GetString(bytes.ToArray());
    }

    static string Spans(Regex regex, string text)
    {
        Func<int, int> offset = units => Encoding.UTF8.GetByteCount(text.Substring(0, units));
        Func<Group, string> span = group => group.Success ? offset(group.Index) + "," + offset(group.Index + group.Length) : "-";
        try
        {
            var match = regex.Match(text);
            var numbers = Enumerable.Range(0, regex.GetGroupNumbers().Max() + 1);
            return match.Success ? string.Join(" ", numbers.Select(number => span(match.Groups[number]))) : "none";
        }
        catch (SystemException)
        {
            return "unknown";
        }
    }

    static string Answer(string[] fields)
    {
        var options = (RegexOptions)fields[0].Distinct().Sum(letter => 1 << Flags.IndexOf(letter));
        try
        {
            var regex = new Regex(fields[1], options | RegexOptions.CultureInvariant, TimeSpan.FromMilliseconds(200));
            return string.Join("\t", fields.Skip(2).Select(text => Spans(regex, text)));
        }
        catch (SystemException)
        {
            return "invalid";
        }
    }

    static void Main()
    {
        for (string line; (line = Console.ReadLine()) != null;)
            Console.WriteLine(Answer(line.Split('\t').Select(Decode).ToArray()));
    }
}
