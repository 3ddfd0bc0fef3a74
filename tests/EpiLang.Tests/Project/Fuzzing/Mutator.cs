using System.Text;
using System.Text.RegularExpressions;

namespace EpiLang.Tests.Project.Fuzzing;

/// <summary>Damages a file a little: mostly by whole tokens, which gets past the parser, and sometimes by bytes.</summary>
internal sealed partial class Mutator(IReadOnlyList<byte[]> samples)
{
    private static readonly string[] Awkward =
    [
        "0",
        "-1",
        "1e308",
        "1e-320",
        "0.5",
        "2",
        "99999999999",
        "2020-02-30",
        "9999-12-31",
        "0001-01-01",
        "t",
        "NA",
        "null",
        "",
        "\n",
        "\0",
        "\"",
        "`",
        "'",
        "(",
        ")",
        "[",
        "]",
        "{",
        "}",
        ",",
        ";",
        ":",
        "^",
        "/",
        "..",
        "->",
        "if",
        "sum",
        "steps",
        "incidence",
        "é",
        "\U0001F9A0",
        "&",
        "<",
    ];

    private readonly string[][] tokens =
    [
        .. samples.Select(sample =>
            Token().Matches(Encoding.UTF8.GetString(sample)).Select(match => match.Value).ToArray()
        ),
    ];

    public byte[] Mutant(int seed)
    {
        var random = new Random(seed);
        int sample = random.Next(samples.Count);
        if (random.Next(8) == 0 || samples[sample] is [(byte)'P', (byte)'K', ..])
        {
            byte[] bytes = samples[sample][..(random.Next(3) == 0 ? random.Next(1, samples[sample].Length) : ^0)];
            bytes[random.Next(bytes.Length)] = (byte)random.Next(256);
            return bytes;
        }
        var text = tokens[sample].ToList();
        string Any(string[] from) => from[random.Next(from.Length)];
        for (int edits = random.Next(1, 3); edits > 0; edits--)
        {
            int at = random.Next(text.Count),
                length = Math.Min(random.Next(1, 12), text.Count - at);
            switch (random.Next(7))
            {
                case 0:
                    text.RemoveRange(at, Math.Min(length, text.Count - 1));
                    break;
                case 1:
                    text.InsertRange(random.Next(text.Count), text.GetRange(at, length));
                    break;
                case 2:
                    text.Insert(at, Any(Awkward));
                    break;
                case 3:
                    text[at] = Any(Awkward);
                    break;
                case 4:
                    text[at] = Any(tokens[random.Next(tokens.Length)]);
                    break;
                default:
                    text[at] = Any([
                        .. tokens[sample].Where(token => Kind(token) == Kind(text[at])).DefaultIfEmpty(""),
                    ]);
                    break;
            }
        }
        return Encoding.UTF8.GetBytes(string.Concat(text));
    }

    private static int Kind(string token) =>
        token is [var first, ..]
            ? char.IsLetter(first)
                ? 1
                : char.IsDigit(first)
                    ? 2
                    : 3
            : 0;

    [GeneratedRegex(@"#.*|\w[\w.]* *|\s+|. *")]
    private static partial Regex Token();
}
