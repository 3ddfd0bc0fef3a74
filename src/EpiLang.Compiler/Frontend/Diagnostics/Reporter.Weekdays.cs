namespace EpiLang.Compiler.Frontend.Diagnostics;

// These errors are about weekday(...).
internal sealed partial class Reporter
{
    public void WeekdayWithoutOrigin(Span at) =>
        Error(
            "EPI0224",
            at,
            "'weekday' needs a calendar, but the model does not start on a date",
            "add a start, as in 'simulate from = 2020-03-01'"
        );

    public void WeekdaysOutOfOrder(Span at, string dimension, string label, int position) =>
        Error(
            "EPI0225",
            at,
            $"'weekday' counts from 1 for Monday to 7 for Sunday, but '{dimension}' has '{label}' in place {position}",
            $"list the labels of '{dimension}' from Monday to Sunday, and the values that go with them too"
        );
}
