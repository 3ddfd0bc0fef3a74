using EpiLang.Compiler.Frontend.Syntax;
using EpiLang.Compiler.Symbolic.Expressions;
using EpiLang.Runtime.Contract;

namespace EpiLang.Compiler.Frontend.Binding;

/// <summary>Binds weekday(...), and checks that the strata which it picks are the days that their labels say.</summary>
internal static class WeekdayBinder
{
    /// <summary>The days from Monday in English, French, German, Spanish, Italian and Portuguese.</summary>
    private static readonly string[][] DayNames =
    [
        ["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"],
        ["lundi", "mardi", "mercredi", "jeudi", "vendredi", "samedi", "dimanche"],
        ["montag", "dienstag", "mittwoch", "donnerstag", "freitag", "samstag", "sonntag"],
        ["lunes", "martes", "miércoles", "jueves", "viernes", "sábado", "domingo"],
        ["lunedì", "martedì", "mercoledì", "giovedì", "venerdì", "sabato", "domenica"],
        ["segunda", "terça", "quarta", "quinta", "sexta", "sábado", "domingo"],
    ];

    /// <summary>A value that the model declares under this name wins. A dimension could not be called.</summary>
    public static bool IsCall(Node node, Binder binder) =>
        node is CallNode { Function.Name: Weekdays.Name }
        && binder.Names.Find(Weekdays.Name)?.Kind is null or DeclarationKind.Dimension;

    public static Expr Bind(CallNode call, Scope scope, Binder binder)
    {
        if (call.Arguments is not [var argument])
        {
            binder.Reporter.WrongArguments(call.Span, "'weekday' takes one time or date", "write weekday(t)");
            return Binder.Invalid;
        }

        var time = binder.Expressions.BindNumber(argument, scope);
        if (binder.Origin is { } origin)
            return Weekdays.From(origin)[time];

        if (!binder.IsMissingOriginReported)
            binder.Reporter.WeekdayWithoutOrigin(call.Span);
        binder.IsMissingOriginReported = true;
        return Binder.Invalid;
    }

    /// <summary>Refuses a weekday as a position among labels that name the days in another order.</summary>
    /// <param name="node">What stands for a position.</param>
    /// <param name="value">Its value.</param>
    /// <param name="dimension">The strata.</param>
    /// <param name="binder">The binder of the model.</param>
    public static bool CheckOrderOfDays(Node node, Expr value, Dimension dimension, Binder binder)
    {
        while (value.Let is { } let)
            value = let.Body;

        // The weekday of a date is already a number, so only its syntax shows what it is.
        bool isWeekday = Weekdays.IsCall(value) || IsCall(node, binder);
        if (!isWeekday || dimension.Labels is not { } labels || FindMisplacedDay(labels) is not { } misplaced)
            return true;

        binder.Reporter.WeekdaysOutOfOrder(node.Span, dimension.Name, labels[misplaced], position: misplaced + 1);
        return false;
    }

    /// <summary>The first label that is out of its place, if most of the labels are names of days.</summary>
    private static int? FindMisplacedDay(IReadOnlyList<string> labels)
    {
        int CountDays(string[] names) => labels.Count(label => names.Any(name => IsNameOf(label, name)));

        string[] names = DayNames.MaxBy(CountDays)!;
        if (2 * CountDays(names) <= Weekdays.Count)
            return null;

        for (int day = 0; day < Math.Min(labels.Count, Weekdays.Count); day++)
        {
            string label = labels[day];
            if (!IsNameOf(label, names[day]) && names.Any(name => IsNameOf(label, name)))
                return day;
        }
        return null;
    }

    /// <summary>A label may be cut short, as "Tu" is, or go on, as "Sundays" does.</summary>
    private static bool IsNameOf(string label, string day) =>
        day.StartsWith(label.TrimEnd('.'), StringComparison.OrdinalIgnoreCase)
        || label.StartsWith(day, StringComparison.OrdinalIgnoreCase);
}
