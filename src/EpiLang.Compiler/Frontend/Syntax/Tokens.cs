using Antlr4.Runtime;
using EpiLang.Compiler.Frontend.Diagnostics;
using EpiLang.Runtime.Files;
using static EpiLang.Compiler.Frontend.Syntax.EpiLexer;

namespace EpiLang.Compiler.Frontend.Syntax;

/// <summary>The classes of tokens that the grammar's helpers ask about.</summary>
internal static class Tokens
{
    extension(IToken token)
    {
        public Span Span => new(token.StartIndex, token.StopIndex + 1);

        public bool IsName => token.Type is NAME or (>= MODEL and <= QUOTED_NAME);

        public bool IsStatementKeyword => token.Type is >= MODEL and <= OBSERVE;

        public bool IsOperator => token.Type is (>= PLUS and <= NOT_EQUAL) or AND or OR or NOT;

        public bool Opens => token.Type is OPEN or OPEN_LIST or OPEN_BLOCK;

        public bool Closes => token.Type is CLOSE or CLOSE_LIST or CLOSE_BLOCK;

        public bool EndsValue => token.IsName || token.Type is NUMBER or DATE or CLOSE or CLOSE_LIST or PRIME;

        public bool StartsValue => token.IsName || token.Type is NUMBER or DATE or OPEN;

        public bool Touches(IToken next) => token.StopIndex + 1 == next.StartIndex;

        public string Name => UnicodeText.Normalise(token.Type == QUOTED_NAME ? token.Text[1..^1] : token.Text);
    }
}
