using Antlr4.Runtime;
using Antlr4.Runtime.Tree;
using EpiLang.Compiler.Frontend.Diagnostics;
using EpiLang.Runtime.Files;

namespace EpiLang.Compiler.Frontend.Syntax;

/// <summary>Reads spans and text from ANTLR's parse tree.</summary>
internal static class ParseTreeExtensions
{
    extension(ParserRuleContext context)
    {
        public Span Span => context.Start.Span.Through(context.Stop.Span);
    }

    extension(ITerminalNode quoted)
    {
        /// <summary>The text between a string's quotation marks, where a doubled mark stands for one.</summary>
        public string Unquote()
        {
            string inner = quoted.GetText()[1..^1];
            return UnicodeText.Normalise(inner.Replace("\"\"", "\""));
        }
    }
}
