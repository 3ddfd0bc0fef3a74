using System.Text.Json;
using CsCheck;
using EpiLang.Compiler.Frontend.Binding;
using EpiLang.Compiler.Frontend.Diagnostics;
using EpiLang.Compiler.Frontend.Syntax;
using EpiLang.Compiler.Symbolic.Algebra;
using EpiLang.Compiler.Symbolic.Expressions;
using EpiLang.Compiler.Symbolic.Printing;

namespace EpiLang.Tests.Compiler.Symbolic.Expressions;

public class PropertyTests
{
    private const string Names =
        "parameter a = 0.7, b = 1.3\nstate x = 0.41, y = 1.27, z = -0.63\nsimulate from = 0.29, to = 1\n";

    private static readonly EpiModel Model = EpiModel.Parse(Names);
    private static readonly Dictionary<string, double> Values = new()
    {
        ["a"] = 0.7,
        ["b"] = 1.3,
        ["x"] = 0.41,
        ["y"] = 1.27,
        ["z"] = -0.63,
        ["t"] = 0.29,
    };

    [Fact]
    public void Printing_and_parsing_again_gives_the_same_expression() => RandomModels.Expression.ForSeeded(500, text =>
        {
            foreach (
                var e in new[] { Bind(text), ReadableForm.Of(Bind(text)), Derivative.By(Bind("x")).Of(Bind(text)) }
            )
                Assert.Same(e, Bind(TextNotation.Format(e)));
        });

    [Fact]
    public void Simplifying_keeps_the_value() => RandomModels.Expression.ForSeeded(500, text =>
        {
            double written = AsWritten(FileParser.ParseExpression(new Reporter(new SourceText("", text))));
            foreach (var e in new[] { Bind(text), ReadableForm.Of(Bind(text)), Factored(Bind(text)) })
                Close(written, new ConstantFolder(name => Values[name.Symbol.Name]).Evaluate(e), 1e-9, 1e-11);
        });

    [Fact]
    public void Emitted_code_gives_the_value_as_written() =>
        RandomModels
            .Expression.Array[200]
            .ForSeeded(1, texts =>
            {
                var result = Run(Names + string.Concat(texts.Select((text, k) => $"output o{k} = {text}\n")));
                for (int k = 0; k < texts.Length; k++)
                    Close(
                        AsWritten(FileParser.ParseExpression(new Reporter(new SourceText("", texts[k])))),
                        result[$"o{k}"][0],
                        1e-10,
                        1e-12
                    );
            });

    [Fact]
    public void The_Jacobian_agrees_with_finite_differences() =>
        RandomModels
            .Expression.Array[3]
            .Select(rates => string.Concat("xyz".Zip(rates, (name, rate) => $"{name}' = {rate}\n")))
            .ForSeeded(60, equations =>
            {
                var model = EpiModel.Parse(Names + equations);
                var entries = JsonDocument
                    .Parse(model.ShowJacobian(TextFormat.Json))
                    .RootElement.GetProperty("entries")
                    .EnumerateArray()
                    .ToDictionary(
                        entry => (entry.GetProperty("row").GetString(), entry.GetProperty("column").GetString()),
                        entry => entry.GetProperty("value").GetDouble()
                    );
                foreach (
                    var (row, rate) in equations
                        .Split('\n', StringSplitOptions.RemoveEmptyEntries)
                        .Select(line =>
                            (line[..1], FileParser.ParseExpression(new Reporter(new SourceText("", line[5..]))))
                        )
                )
                {
                    foreach (string column in new[] { "x", "y", "z" })
                        Close(
                            (AsWritten(rate, column, 1e-6) - AsWritten(rate, column, -1e-6)) / 2e-6,
                            entries.GetValueOrDefault((row, column)),
                            1e-5,
                            1e-6
                        );
                }
            });

    [Fact]
    public void A_closed_model_keeps_its_total() =>
        Gen.Select(RandomModels.Epidemic(closed: true), Gen.Enum<Method>())
            .ForSeeded(30, each =>
            {
                var result = Run(
                    each.Item1,
                    new()
                    {
                        Method = each.Item2,
                        Columns = ["N"],
                        Seed = 1,
                    }
                );
                Assert.All(result["N"], total => Close(100, total, 1e-12));
            });

    private static Expr Bind(string text) => ModelBinder.Expression(Model.Checked, "", text);

    private static Expr Factored(Expr e)
    {
        try
        {
            return new RationalFunctionField(20_000).Of(e).ToExpr();
        }
        catch (TooLargeException)
        {
            return e;
        }
    }

    /// <summary>The value straight from the syntax, with none of the algebra.</summary>
    private static double AsWritten(Node node, string moved = "", double by = 0)
    {
        double Of(Node part) => AsWritten(part, moved, by);
        return node switch
        {
            NumberNode number => Number(number.Digits),
            NameNode name => Values[name.Name] + (name.Name == moved ? by : 0),
            UnaryNode unary => unary.Operator == Operator.Not ? 1 - Of(unary.Operand) : -Of(unary.Operand),
            PowerNode power => Math.Pow(Of(power.Base), Of(power.Exponent)),
            IfNode choice => Of(choice.Condition) != 0 ? Of(choice.Then) : Of(choice.Else),
            CallNode call => (double)
                typeof(Math)
                    .GetMethod(
                        char.ToUpperInvariant(call.Function.Name[0]) + call.Function.Name[1..],
                        [.. call.Arguments.Select(_ => typeof(double))]
                    )
                    .Invoke(null, [.. call.Arguments.Select(Of).Cast<object>()]),
            ChainNode chain => chain
                .Operators.Zip(chain.Operands.Skip(1).Select(Of))
                .Aggregate(Of(chain.Operands[0]), (left, next) => next.First switch
                    {
                        Operator.Plus => left + next.Second,
                        Operator.Minus => left - next.Second,
                        Operator.Times or Operator.And => left * next.Second,
                        Operator.Divide => left / next.Second,
                        Operator.Less => left < next.Second ? 1 : 0,
                        _ => left > next.Second ? 1 : 0,
                    }),
            _ => throw new ArgumentException("The generator does not write this.", nameof(node)),
        };
    }
}
