using System.Globalization;
using EpiLang.Compiler.Frontend.Model;
using EpiLang.Runtime.Contract;
using EpiLang.Runtime.Diagnostics;

namespace EpiLang.Compiler.Tasks.Studies;

/// <summary>
/// Takes each setting of a run from the options, or else from the model's 'simulate' line, or else its default.
/// </summary>
internal sealed class SettingsResolver
{
    public const int MaxThreads = 4096;

    private const double DefaultSpan = 100;

    // Past these a run would never end, and is refused before it begins.
    private const double MaxRows = 1e9;
    private const double MaxSteps = 1e11;

    /// <summary>
    /// A run shorter than this gets <see cref="RowsOfShortRun"/> rows, and a longer one a row for each unit of time.
    /// </summary>
    private const double ShortSpan = 10;
    private const int RowsOfShortRun = 100;

    /// <summary>A ratio this close to a whole number is that number, but for rounding.</summary>
    private const double RatioTolerance = 1e-9;

    /// <summary>A run must be long enough to hold this many times that can be told apart.</summary>
    private const double MinDistinctTimes = 1e4;

    private readonly DeclaredSettings declared;
    private readonly RunOptions options;

    private SettingsResolver(DeclaredSettings declared, RunOptions options)
    {
        this.declared = declared;
        this.options = options;
    }

    public static RunSettings Resolve(DeclaredSettings declared, RunOptions options, List<Diagnostic> warnings)
    {
        var resolver = new SettingsResolver(declared, options);
        var settings = resolver.Combine();
        resolver.CheckOptions(settings);
        CheckSize(settings);
        resolver.AddWarnings(settings, warnings);
        return settings;
    }

    /// <summary>Refuses an option whose value the setting of that name cannot take.</summary>
    public static void CheckOption(string name, double? option)
    {
        if (option is { } value && SettingRules.RemedyIfInvalid(name, value) is { } remedy)
            throw InputErrors.BadOption($"--{name.Replace('_', '-')} is {Wording.Number(value)}", remedy);
    }

    private RunSettings Combine()
    {
        var method = options.Method ?? declared.Method ?? Method.Auto;
        var table = options.Table ?? declared.Table ?? Table.Series;
        if (!IsDefined(method) || !IsDefined(table))
            throw InputErrors.BadOption("the method or the table is not one that exists", "use a named value");

        double from = Pick("from", options.From) ?? 0;
        double to = Pick("to", options.To) ?? from + DefaultSpan;
        double dt = Pick("dt", options.Dt) ?? RunSettings.DefaultDt;
        if (to < from)
        {
            throw InputErrors.BadOption(
                $"the run would end at {Wording.Number(to)}, before it starts at {Wording.Number(from)}",
                "make --to later than --from; it is a time, not a duration"
            );
        }

        // The model's 'every = event' gives way to any option that rules it out.
        bool allowsEveryEvent = options.Every is null && method == Method.Gillespie && table == Table.Series;
        return new RunSettings
        {
            Method = method,
            Table = table,
            From = from,
            To = to,
            Dt = dt,
            Origin = declared.Origin,
            Every = Pick("every", options.Every) ?? DefaultSpacing(to - from, method, dt),
            EveryEvent = options.EveryEvent || (declared.EveryEvent && allowsEveryEvent),
            Rtol = Pick("rtol", options.Rtol) ?? RunSettings.DefaultRtol,
            Atol = Pick("atol", options.Atol),
            NewtonTol = Pick("newton_tol", options.NewtonTol) ?? RunSettings.DefaultNewtonTol,
            NewtonMax = (int)(Pick("newton_max", options.NewtonMax) ?? RunSettings.DefaultNewtonMax),
            Seed = options.Seed ?? declared.Seed ?? DrawSeed(method),
        };
    }

    private double? Pick(string name, double? option)
    {
        CheckOption(name, option);
        return option ?? declared[name];
    }

    private static ulong DrawSeed(Method method) => method.IsStochastic ? (ulong)Random.Shared.Next() : 0;

    private static double DefaultSpacing(double span, Method method, double dt)
    {
        double spacing = span is > 0 and < ShortSpan ? AsTyped(span / RowsOfShortRun) : 1;
        if (!method.HasFixedStep)
            return spacing;

        // Rows fall on whole steps, so that no step is shortened.
        double stepsPerRow = Math.Max(1, Math.Ceiling(spacing / dt - RatioTolerance));
        return new TimeGrid(0, dt)[stepsPerRow];
    }

    /// <summary>The number without the last digits that rounding gave it: 0.003, not 0.0029999999999999996.</summary>
    private static double AsTyped(double value) =>
        double.Parse(value.ToString("G12", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);

    private void CheckOptions(RunSettings settings)
    {
        CheckOption("runs", options.Runs);
        if (options.Threads is < 1 or > MaxThreads)
        {
            throw InputErrors.BadOption(
                $"--threads is {options.Threads}",
                $"give a whole number from 1 to {MaxThreads}"
            );
        }

        if (settings.EveryEvent && (settings.Method != Method.Gillespie || settings.Table != Table.Series))
        {
            throw InputErrors.BadOption(
                "--every event lists the jumps of a gillespie run in the series table",
                "add --method gillespie, and leave out --table"
            );
        }
    }

    /// <summary>Refuses a run with more rows or steps than could ever be made, or too short to have any.</summary>
    public static void CheckSize(RunSettings settings)
    {
        if (HasRowsOverTime(settings) && !settings.EveryEvent && settings.Span / settings.Every > MaxRows)
        {
            string problem = $"a run would have more than {Wording.Count((long)MaxRows)} rows";
            throw InputErrors.BadOption(problem, "choose a larger --every, or --table final");
        }

        if (settings.Method.HasFixedStep && settings.Span / settings.Dt > MaxSteps)
        {
            string problem = $"a run would take more than {Wording.Count((long)MaxSteps)} steps";
            throw InputErrors.BadOption(problem, "choose a larger --dt, or --method auto");
        }

        if (settings.Span > 0 && settings.Span < MinDistinctTimes * settings.TimeResolution(settings.To))
        {
            const string problem = "the run is too short beside its starting time to tell its times apart";
            throw InputErrors.BadOption(problem, "count time from nearer the start");
        }
    }

    private void AddWarnings(RunSettings settings, List<Diagnostic> warnings)
    {
        var method = settings.Method;
        bool isSpacingChosen = (options.Every ?? declared["every"]) is not null;
        if (method.HasFixedStep && HasRowsOverTime(settings) && isSpacingChosen && !RowsFallOnSteps(settings))
            warnings.Add(RunErrors.StepShortened(settings.Dt, settings.Every));

        if (options.Dt is not null && !method.HasFixedStep)
        {
            string problem = $"--dt has no effect on the method {method.Name}, which chooses its own steps";
            const string remedy = "add --method rk4 for a fixed step, or use --every for the spacing of rows";
            warnings.Add(InputErrors.OptionWarning(problem, remedy));
        }

        if ((options.Rtol ?? options.Atol) is not null && !method.IsAdaptive)
        {
            string problem = $"--rtol and --atol have no effect on the method {method.Name}";
            warnings.Add(InputErrors.OptionWarning(problem, "use --method auto, or choose the step with --dt"));
        }
    }

    private static bool HasRowsOverTime(RunSettings settings) => settings.Table is Table.Series or Table.Stats;

    private static bool RowsFallOnSteps(RunSettings settings)
    {
        double stepsPerRow = settings.Every / settings.Dt;
        double wholeSteps = Math.Max(1, Math.Round(stepsPerRow));
        return Math.Abs(stepsPerRow - wholeSteps) <= RatioTolerance * stepsPerRow;
    }

    // The generic Enum.IsDefined would be compiled at each start, once for each enum.
    private static bool IsDefined(Enum value) => Enum.IsDefined(value.GetType(), value);
}
