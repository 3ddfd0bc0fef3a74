using EpiLang.Compiler.Frontend.Syntax;

namespace EpiLang.Compiler.Frontend.Binding;

/// <summary>
/// Tells a date, such as 2020-03-01 + 7, from a number of days, such as the difference of two dates. Both are plain
/// numbers once they are bound, so this reads the syntax. It counts the dates that a value adds up, which is 1 for a
/// date and 0 for a duration. The count is NaN for a value that is neither.
/// </summary>
internal sealed class DateRecogniser(NameTable names)
{
    private readonly Dictionary<string, double> countsByName = [];

    public bool IsDate(Node? node) => node is not null && CountDates(node) == 1;

    private double CountDates(Node node) =>
        node switch
        {
            DateNode => 1,
            NameNode name => CountInDeclaration(name.Name),
            UnaryNode { Operator: Operator.Minus } negation => -CountDates(negation.Operand),
            ChainNode { Operators: [Operator.Plus or Operator.Minus, ..] } sum => CountInSum(sum),
            ChainNode product => product.Operands.All(factor => CountDates(factor) == 0) ? 0 : double.NaN,
            IfNode choice => CommonCount([choice.Then, choice.Else]),
            ListNode list => CommonCount(list.Items),
            CallNode { Function.Name: "min" or "max" or "floor" or "ceil" or "round" } call => CommonCount(
                call.Arguments
            ),
            _ => 0,
        };

    private double CountInDeclaration(string name)
    {
        // The entry is made first, so that a circle of definitions ends here.
        if (countsByName.TryAdd(name, 0) && names.Find(name)?.Declaration.Value is { } value)
            countsByName[name] = CountDates(value);
        return countsByName[name];
    }

    private double CountInSum(ChainNode sum)
    {
        double count = CountDates(sum.Operands[0]);
        for (int i = 0; i < sum.Operators.Count; i++)
        {
            int sign = sum.Operators[i] == Operator.Minus ? -1 : 1;
            count += sign * CountDates(sum.Operands[i + 1]);
        }
        return count;
    }

    private double CommonCount(Node[] alternatives)
    {
        double[] counts = [.. alternatives.Select(CountDates).Distinct()];
        return counts is [var common] ? common : double.NaN;
    }
}
