using Antlr4.Runtime;

namespace EpiLang.Compiler.Frontend.Syntax;

/// <summary>The tokens of a statement that did not parse, and the place where the parser gave up.</summary>
/// <param name="Tokens">The whole statement, which is never empty.</param>
/// <param name="ErrorIndex">The first token that did not fit, or the count if the statement ended too soon.</param>
internal sealed record FailedStatement(List<IToken> Tokens, int ErrorIndex)
{
    public IToken First => Tokens[0];

    public IToken Last => Tokens[^1];

    /// <summary>The token that did not fit. It is null if the statement ended too soon.</summary>
    public IToken? Offending => TokenAt(ErrorIndex);

    /// <summary>The token before the error. It is null if the very first token did not fit.</summary>
    public IToken? LastAccepted => TokenAt(ErrorIndex - 1);

    /// <summary>Returns null for an index outside the statement.</summary>
    public IToken? TokenAt(int index) => Tokens.ElementAtOrDefault(index);

    public bool Contains(int tokenType) => Tokens.Exists(token => token.Type == tokenType);

    public int CountBeforeError(int tokenType) => Tokens.Take(ErrorIndex).Count(token => token.Type == tokenType);

    /// <summary>Whether a token of any of these types comes before the error.</summary>
    public bool HasBeforeError(params int[] tokenTypes) =>
        Tokens.Take(ErrorIndex).Any(token => tokenTypes.Contains(token.Type));
}
