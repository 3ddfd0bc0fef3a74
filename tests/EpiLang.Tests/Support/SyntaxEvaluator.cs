using EpiLang.Compiler.Frontend.Diagnostics;
using EpiLang.Compiler.Frontend.Syntax;

namespace EpiLang.Tests.Support;

/// <summary>
/// Evaluates one of the <see cref="RandomExpressions"/> straight from its syntax tree. It uses none of the algebra, so
/// it is an independent reference for it. A condition gives 1 or 0.
/// </summary>
internal sealed class SyntaxEvaluator(IReadOnlyDictionary<string, double> values)
{
    public static double AtStart(string text) => new SyntaxEvaluator(RandomExpressions.StartValues).Evaluate(text);

    public double Evaluate(string text)
    {
        var reporter = new Reporter(new SourceText("", text));
        return Evaluate(FileParser.ParseExpression(reporter));
    }

    private double Evaluate(Node node) =>
        node switch
        {
            NumberNode number => ParseNumber(number.Digits),
            NameNode name => values[name.Name],
            UnaryNode { Operator: Operator.Not } negation => 1 - Evaluate(negation.Operand),
            UnaryNode minus => -Evaluate(minus.Operand),
            PowerNode power => Math.Pow(Evaluate(power.Base), Evaluate(power.Exponent)),
            IfNode choice => Evaluate(choice.Condition) != 0 ? Evaluate(choice.Then) : Evaluate(choice.Else),
            CallNode call => EvaluateCall(call),
            ChainNode chain => EvaluateChain(chain),
            _ => throw new ArgumentException("The generator does not write this.", nameof(node)),
        };

    /// <summary>Calls the method of <see cref="Math"/> that has the function's name.</summary>
    private double EvaluateCall(CallNode call)
    {
        string name = call.Function.Name;
        string methodName = char.ToUpperInvariant(name[0]) + name[1..];
        Type[] parameterTypes = Array.ConvertAll(call.Arguments, _ => typeof(double));
        object[] arguments = Array.ConvertAll(call.Arguments, argument => (object)Evaluate(argument));
        return (double)typeof(Math).GetMethod(methodName, parameterTypes).Invoke(obj: null, arguments);
    }

    private double EvaluateChain(ChainNode chain)
    {
        double value = Evaluate(chain.Operands[0]);
        for (int i = 0; i < chain.Operators.Count; i++)
            value = Apply(chain.Operators[i], value, Evaluate(chain.Operands[i + 1]));
        return value;
    }

    private static double Apply(Operator operation, double left, double right) =>
        operation switch
        {
            Operator.Plus => left + right,
            Operator.Minus => left - right,
            Operator.Times or Operator.And => left * right,
            Operator.Divide => left / right,
            Operator.Less => left < right ? 1 : 0,
            Operator.Greater => left > right ? 1 : 0,
            _ => throw new ArgumentException("The generator does not write this.", nameof(operation)),
        };
}
