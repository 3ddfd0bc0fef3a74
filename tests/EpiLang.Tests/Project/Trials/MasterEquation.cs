namespace EpiLang.Tests.Project.Trials;

/// <summary>
/// The exact law of a small population: the probability of every census that it can reach, followed through time by
/// Kolmogorov's forward equation.
/// </summary>
internal sealed class MasterEquation(GeneratedModel model)
{
    /// <summary>The rates are held at the middle of each step. Schedules jump only between steps.</summary>
    private const int StepsPerDay = 50;

    /// <summary>The rates times the step are under 1, so the series of the exponential is short.</summary>
    private const int SeriesTerms = 6;

    private readonly List<Census> censuses = [];
    private readonly Dictionary<string, int> positions = [];
    private readonly List<Jump> jumps = [];
    private readonly List<int> afterCampaign = [];
    private double[] probabilities;

    /// <summary>Solves the equation up to the end of the run.</summary>
    public static MasterEquation Solve(GeneratedModel model)
    {
        var equation = new MasterEquation(model);
        equation.ListCensuses();
        for (int day = 1; day <= GeneratedModel.Duration; day++)
        {
            for (int step = 0; step < StepsPerDay; step++)
                equation.TakeStep(midTime: day - 1 + (step + 0.5) / StepsPerDay);
            if (model.Campaign.Times.Contains(day))
                equation.RunCampaign();
        }
        return equation;
    }

    public double MeanOf(Func<Census, double> quantity) =>
        censuses.Zip(probabilities, (census, probability) => probability * quantity(census)).Sum();

    /// <summary>The list grows while it is walked, until no jump or campaign leads to a new census.</summary>
    private void ListCensuses()
    {
        PositionOf(model.Start());
        for (int from = 0; from < censuses.Count; from++)
        {
            foreach (var flow in model.Flows)
            {
                for (int group = 0; group < model.Groups; group++)
                    AddJump(from, flow, group);
            }

            var vaccinated = censuses[from].Copy();
            model.Campaign.Apply(vaccinated, model.Groups, movesWholePeople: true);
            afterCampaign.Add(PositionOf(vaccinated));
        }

        probabilities = new double[censuses.Count];
        probabilities[0] = 1;
    }

    private void AddJump(int from, GeneratedFlow flow, int group)
    {
        var before = censuses[from];
        if (before[flow.From, group] == 0)
            return;

        var after = before.Copy();
        after.Move(flow.From, flow.To, group, amount: 1);
        if (model.Campaign.IsTriggeredBy(after) && !model.Campaign.IsTriggeredBy(before))
            model.Campaign.Apply(after, model.Groups, movesWholePeople: true);
        jumps.Add(new Jump(from, PositionOf(after), flow.Rate, group));
    }

    private int PositionOf(Census census)
    {
        string key = string.Join(' ', census.Counts);
        if (positions.TryAdd(key, censuses.Count))
            censuses.Add(census);
        return positions[key];
    }

    /// <summary>Multiplies the probabilities by exp(h Q), where Q holds the rates of the jumps.</summary>
    private void TakeStep(double midTime)
    {
        foreach (var census in censuses)
            census.Time = midTime;
        var rates = jumps.ConvertAll(jump => jump.Rate.ValueAt(censuses[jump.From], jump.Group));

        double[] term = [.. probabilities];
        for (int order = 1; order <= SeriesTerms; order++)
        {
            var nextTerm = new double[term.Length];
            for (int k = 0; k < jumps.Count; k++)
            {
                double flux = term[jumps[k].From] * rates[k] / (StepsPerDay * order);
                nextTerm[jumps[k].From] -= flux;
                nextTerm[jumps[k].To] += flux;
            }

            term = nextTerm;
            for (int position = 0; position < term.Length; position++)
                probabilities[position] += term[position];
        }
    }

    private void RunCampaign()
    {
        var after = new double[probabilities.Length];
        for (int position = 0; position < after.Length; position++)
            after[afterCampaign[position]] += probabilities[position];
        probabilities = after;
    }

    private sealed record Jump(int From, int To, Formula Rate, int Group);
}
