using System.Globalization;
using EpiLang.Compiler.Frontend.Model;
using EpiLang.Runtime.Contract;
using EpiLang.Runtime.Diagnostics;

namespace EpiLang.Compiler.Tasks.Studies;

/// <summary>Options over the model's 'simulate' line over the defaults.</summary>
internal static class SettingsResolver
{
    private const double DefaultSpan = 100,
        MostRows = 1e9,
        MostSteps = 1e11;

    public static RunSettings Resolve(DeclaredSettings declared, RunOptions options, List<Diagnostic> warnings)
    {
        double? Pick(string name, double? option) =>
            option is { } value && SettingRules.Problem(name, value) is { } problem
                ? throw InputErrors.BadOption($"--{name.Replace('_', '-')} is {Wording.Number(value)}", problem)
                : option ?? declared[name];

        var (method, table) = (
            options.Method ?? declared.Method ?? Method.Auto,
            options.Table ?? declared.Table ?? Table.Series
        );
        if (!Enum.IsDefined(method) || !Enum.IsDefined(table))
            throw InputErrors.BadOption("the method or the table is not one that exists", "use a named value");
        double from = Pick("from", options.From) ?? 0,
            to = Pick("to", options.To) ?? from + DefaultSpan,
            dt = Pick("dt", options.Dt) ?? RunSettings.DefaultDt;
        if (to < from)
            throw InputErrors.BadOption(
                $"the run would end at {Wording.Number(to)}, before it starts at {Wording.Number(from)}",
                "make --to later than --from; it is a time, not a duration"
            );
        double? every = Pick("every", options.Every);
        var settings = new RunSettings
        {
            Method = method,
            Table = table,
            From = from,
            To = to,
            Dt = dt,
            Origin = declared.Origin,
            Every = every ?? DefaultSpacing(to - from, method.HasFixedStep ? dt : null),
            EveryEvent =
                options.EveryEvent
                || (
                    declared.EveryEvent && options.Every is null && method == Method.Gillespie && table == Table.Series
                ),
            Rtol = Pick("rtol", options.Rtol) ?? RunSettings.DefaultRtol,
            Atol = Pick("atol", options.Atol),
            NewtonTol = Pick("newton_tol", options.NewtonTol) ?? RunSettings.DefaultNewtonTol,
            NewtonMax = (int)(Pick("newton_max", options.NewtonMax) ?? RunSettings.DefaultNewtonMax),
            Seed = options.Seed ?? (ulong?)declared["seed"] ?? (method.IsStochastic ? (ulong)Random.Shared.Next() : 0),
        };
        Pick("runs", options.Runs);
        Check(settings, options);

        bool hasRows = table is Table.Series or Table.Stats;
        if (
            method.HasFixedStep
            && hasRows
            && every is { } spacing
            && Math.Abs(spacing / dt - Math.Max(1, Math.Round(spacing / dt))) > 1e-9 * spacing / dt
        )
            warnings.Add(RunErrors.StepShortened(dt, spacing));
        if (options.Dt is not null && !method.HasFixedStep)
            warnings.Add(
                InputErrors.DoubtfulOption(
                    $"--dt has no effect on the method {method.Name}, which chooses its own steps",
                    "add --method rk4 for a fixed step, or use --every for the spacing of rows"
                )
            );
        if ((options.Rtol ?? options.Atol) is not null && !method.IsAdaptive)
            warnings.Add(
                InputErrors.DoubtfulOption(
                    $"--rtol and --atol have no effect on the method {method.Name}",
                    "use --method auto, or choose the step with --dt"
                )
            );
        return settings;
    }

    private static double DefaultSpacing(double span, double? dt)
    {
        double spacing = span is > 0 and < 10
            ? double.Parse((span / 100).ToString("G12", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture)
            : 1;
        return dt is { } step ? new TimeGrid(0, step)[Math.Max(1, Math.Ceiling(spacing / step - 1e-9))] : spacing;
    }

    private static void Check(RunSettings settings, RunOptions options)
    {
        if (options.Threads is < 1 or > 4096)
            throw InputErrors.BadOption($"--threads is {options.Threads}", "give a whole number from 1 to 4096");
        if (settings.EveryEvent && (settings.Method != Method.Gillespie || settings.Table != Table.Series))
            throw InputErrors.BadOption(
                "--every event lists the jumps of a gillespie run in the series table",
                "add --method gillespie, and leave out --table"
            );
        if (
            settings.Table is Table.Series or Table.Stats
            && !settings.EveryEvent
            && settings.Span / settings.Every > MostRows
        )
            throw InputErrors.BadOption(
                $"a run would have more than {Wording.Count((long)MostRows)} rows",
                "choose a larger --every, or --table final"
            );
        if (settings.Method.HasFixedStep && settings.Span / settings.Dt > MostSteps)
            throw InputErrors.BadOption(
                $"a run would take more than {Wording.Count((long)MostSteps)} steps",
                "choose a larger --dt, or --method auto"
            );
        if (settings.Span > 0 && settings.Span < 1e4 * settings.TimeResolution(settings.To))
            throw InputErrors.BadOption(
                "the run is too short beside its starting time to tell its times apart",
                "count time from nearer the start"
            );
    }
}
