using Antlr4.Runtime;
using EpiLang.Compiler.Frontend.Diagnostics;
using EpiLang.Runtime.Files;
using static EpiLang.Compiler.Frontend.Syntax.EpiLexer;

namespace EpiLang.Compiler.Frontend.Syntax;

/// <summary>Classifies tokens. The ranges of token types rely on the order of the lexer rules in Epi.g4.</summary>
internal static class TokenExtensions
{
    extension(IToken token)
    {
        public Span Span => new(token.StartIndex, token.StopIndex + 1);

        /// <summary>The name that the token spells, without backticks and with look-alike letters unified.</summary>
        public string Name => UnicodeText.Normalise(token.Type == QUOTED_NAME ? token.Text[1..^1] : token.Text);

        /// <summary>Whether the token can be a name, as every keyword that is not reserved can.</summary>
        public bool IsName => token.Type is NAME or (>= MODEL and <= QUOTED_NAME);

        public bool IsStatementKeyword => token.Type is >= MODEL and <= OBSERVE;

        public bool IsReservedWord => token.Type is >= IF and <= NOT;

        public bool IsOperator => token.Type is (>= PLUS and <= NOT_EQUAL) or AND or OR or NOT;

        public bool IsOpeningBracket => token.Type is OPEN or OPEN_LIST or OPEN_BLOCK;

        public bool IsClosingBracket => token.Type is CLOSE or CLOSE_LIST or CLOSE_BLOCK;

        public bool CanStartValue => token.IsName || token.Type is NUMBER or DATE or OPEN;

        public bool CanEndValue => token.IsName || token.Type is NUMBER or DATE or CLOSE or CLOSE_LIST or PRIME;

        /// <summary>Whether the next token follows with no space between.</summary>
        public bool Touches(IToken next) => token.StopIndex + 1 == next.StartIndex;
    }
}
