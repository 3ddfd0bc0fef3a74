using System.Text;
using System.Text.RegularExpressions;

namespace EpiLang.Tests.Project.Fuzzing;

/// <summary>
/// Makes slightly damaged copies of sample files. Most damage is to whole tokens, which often gets past the parser
/// and so reaches the later stages. The rest is to single bytes.
/// </summary>
internal sealed partial class Mutator(IReadOnlyList<byte[]> samples)
{
    // These two are odds: one mutant in so many has a byte damaged, and one of those in so many is also cut short.
    private const int ByteDamageOdds = 8;
    private const int TruncationOdds = 3;

    // Few and small edits leave a file that is nearly valid.
    private const int MaxEdits = 2;
    private const int MaxTokensPerEdit = 11;

    /// <summary>
    /// Replacing a token by one of its own kind is listed twice, since it most often leaves valid text.
    /// </summary>
    private static readonly Edit[] Edits =
    [
        Edit.DeleteTokens,
        Edit.CopyTokens,
        Edit.InsertAwkwardToken,
        Edit.ReplaceByAwkwardToken,
        Edit.ReplaceByTokenOfAnySample,
        Edit.ReplaceByTokenOfSameKind,
        Edit.ReplaceByTokenOfSameKind,
    ];

    /// <summary>Extreme values, keywords, and characters that mean something in one of the formats.</summary>
    private static readonly string[] AwkwardTokens =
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

    private readonly string[][] tokensBySample = [.. samples.Select(Tokenise)];

    private enum Edit
    {
        DeleteTokens,
        CopyTokens,
        InsertAwkwardToken,
        ReplaceByAwkwardToken,
        ReplaceByTokenOfAnySample,
        ReplaceByTokenOfSameKind,
    }

    private enum TokenKind
    {
        Empty,
        Word,
        Number,
        Other,
    }

    /// <summary>A damaged copy of one of the samples. The same seed always gives the same bytes.</summary>
    public byte[] Mutant(int seed)
    {
        var random = new Random(seed);
        int sample = random.Next(samples.Count);

        bool isZipArchive = samples[sample] is [(byte)'P', (byte)'K', ..];
        if (random.Next(ByteDamageOdds) == 0 || isZipArchive)
            return DamageBytes(samples[sample], random);
        return DamageTokens(tokensBySample[sample], random);
    }

    private static string[] Tokenise(byte[] sample)
    {
        string text = Encoding.UTF8.GetString(sample);
        return [.. Token().Matches(text).Select(match => match.Value)];
    }

    private static byte[] DamageBytes(byte[] original, Random random)
    {
        bool isTruncated = random.Next(TruncationOdds) == 0;
        int length = isTruncated ? random.Next(1, original.Length) : original.Length;

        byte[] bytes = original[..length];
        int position = random.Next(length);
        bytes[position] = (byte)random.Next(byte.MaxValue + 1);
        return bytes;
    }

    private byte[] DamageTokens(string[] original, Random random)
    {
        var tokens = original.ToList();
        int editCount = random.Next(1, MaxEdits + 1);
        for (int i = 0; i < editCount; i++)
            ApplyRandomEdit(tokens, original, random);
        return Encoding.UTF8.GetBytes(string.Concat(tokens));
    }

    private void ApplyRandomEdit(List<string> tokens, string[] original, Random random)
    {
        int position = random.Next(tokens.Count);
        int length = Math.Min(random.Next(1, MaxTokensPerEdit + 1), tokens.Count - position);
        switch (Pick(Edits, random))
        {
            case Edit.DeleteTokens:
                // One token always stays, for the next edit to work on.
                tokens.RemoveRange(position, Math.Min(length, tokens.Count - 1));
                break;
            case Edit.CopyTokens:
                tokens.InsertRange(random.Next(tokens.Count), tokens.GetRange(position, length));
                break;
            case Edit.InsertAwkwardToken:
                tokens.Insert(position, Pick(AwkwardTokens, random));
                break;
            case Edit.ReplaceByAwkwardToken:
                tokens[position] = Pick(AwkwardTokens, random);
                break;
            case Edit.ReplaceByTokenOfAnySample:
                string[] anySample = Pick(tokensBySample, random);
                tokens[position] = Pick(anySample, random);
                break;
            case Edit.ReplaceByTokenOfSameKind:
                var kind = KindOf(tokens[position]);
                string[] ofSameKind = [.. original.Where(token => KindOf(token) == kind).DefaultIfEmpty("")];
                tokens[position] = Pick(ofSameKind, random);
                break;
        }
    }

    private static T Pick<T>(T[] choices, Random random) => choices[random.Next(choices.Length)];

    private static TokenKind KindOf(string token)
    {
        if (token.Length == 0)
            return TokenKind.Empty;
        if (char.IsLetter(token[0]))
            return TokenKind.Word;
        return char.IsDigit(token[0]) ? TokenKind.Number : TokenKind.Other;
    }

    /// <summary>
    /// Matches a comment, a word or number, white space, or any other character, with its trailing spaces.
    /// </summary>
    [GeneratedRegex(@"#.*|\w[\w.]* *|\s+|. *")]
    private static partial Regex Token();
}
