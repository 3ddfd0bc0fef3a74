namespace EpiLang.Tests.Project.Trials;

/// <summary>The compartments of every generated model. Each has a stratum for each group.</summary>
internal enum Compartment
{
    S,
    I,
    H,
    R,
}

/// <summary>The people in each compartment and group, at one time.</summary>
internal sealed class Census(int groups, double[] counts)
{
    public double Time { get; set; }

    public double[] Counts => counts;

    public ref double this[Compartment compartment, int group] => ref counts[(int)compartment * groups + group];

    public double Total(Compartment compartment)
    {
        double total = 0;
        for (int group = 0; group < groups; group++)
            total += this[compartment, group];
        return total;
    }

    public void Move(Compartment from, Compartment to, int group, double amount)
    {
        this[from, group] -= amount;
        this[to, group] += amount;
    }

    public Census Copy() => new(groups, [.. counts]) { Time = Time };
}

/// <summary>One formula, written twice: as text for the compiler, and in C# for the reference solvers.</summary>
/// <param name="Text">In the text, g is the group.</param>
/// <param name="ValueAt">Gives the value for a group.</param>
internal sealed record Formula(string Text, Func<Census, int, double> ValueAt)
{
    public static Formula operator *(Formula a, Formula b) =>
        new($"({a.Text}) * ({b.Text})", (now, g) => a.ValueAt(now, g) * b.ValueAt(now, g));
}

internal sealed record GeneratedFlow(Compartment From, Compartment To, Formula Rate);

/// <summary>An event that moves a share of each group from S to R, at given times or when I reaches a level.</summary>
internal sealed record Campaign(string Trigger, double Share, int[] Times, double? Level = null)
{
    public bool IsTriggeredBy(Census now) => now.Total(Compartment.I) >= Level;

    public void Apply(Census now, int groups, bool movesWholePeople)
    {
        for (int group = 0; group < groups; group++)
        {
            double amount = Share * now[Compartment.S, group];
            now.Move(Compartment.S, Compartment.R, group, movesWholePeople ? Math.Floor(amount + 0.5) : amount);
        }
    }
}

/// <summary>A closed population in groups of equal size, whose flows and events were chosen at random.</summary>
internal sealed record GeneratedModel(int Groups, int GroupSize, GeneratedFlow[] Flows, Campaign Campaign)
{
    public const int Duration = 12;

    public int FirstCases => Math.Max(1, GroupSize / 20);

    /// <summary>The name of the output that adds up a compartment over the groups.</summary>
    public static string TotalOf(Compartment compartment) => $"all{compartment}";

    public Census Start()
    {
        var start = new Census(Groups, new double[Groups * Enum.GetValues<Compartment>().Length]);
        for (int group = 0; group < Groups; group++)
        {
            start[Compartment.S, group] = GroupSize - FirstCases;
            start[Compartment.I, group] = FirstCases;
        }
        return start;
    }

    public override string ToString()
    {
        var flows = Flows.Select(flow => $"flow [g in group]: {flow.From}[g] -> {flow.To}[g] @ {flow.Rate.Text}");
        var totals = Enum.GetValues<Compartment>().Select(each => $"{TotalOf(each)} = sum({each})");
        string campaign = FormattableString.Invariant(
            $"{Campaign.Trigger}: move {Campaign.Share} * S[g] from S[g in group] to R[g]"
        );
        return $"""
            dimension group = 1..{Groups}
            compartment S[group] = {GroupSize - FirstCases}, I[group] = {FirstCases}, H[group], R[group]
            {string.Join('\n', flows)}
            {campaign}
            output {string.Join(", ", totals)}
            simulate to = {Duration}
            """;
    }
}
