namespace EpiLang.Tests.Project.Trials;

/// <summary>
/// The plainest solver there is: Euler's method with a tiny step, which tests every condition afresh. It chatters
/// across a threshold, and so converges to the motion along it.
/// </summary>
internal static class SmallSteps
{
    private const int StepsPerDay = 20_000;

    /// <summary>
    /// A campaign is ready again once the cases are this far below its level, which no hop gets them.
    /// </summary>
    private const double HopSize = 0.1;

    /// <summary>The census at the start of each day, after any campaign.</summary>
    public static List<Census> Solve(GeneratedModel model)
    {
        var now = model.Start();
        var days = new List<Census> { now.Copy() };
        bool isCampaignReady = true;
        for (int day = 1; day <= GeneratedModel.Duration; day++)
        {
            for (int step = 0; step < StepsPerDay; step++)
            {
                now.Time = day - 1 + (step + 0.5) / StepsPerDay;
                now = TakeStep(model, now);

                isCampaignReady |= now.Total(Compartment.I) < model.Campaign.Level - HopSize;
                if (isCampaignReady && model.Campaign.IsTriggeredBy(now))
                {
                    model.Campaign.Apply(now, model.Groups, movesWholePeople: false);
                    isCampaignReady = false;
                }
            }

            if (model.Campaign.Times.Contains(day))
                model.Campaign.Apply(now, model.Groups, movesWholePeople: false);
            days.Add(now.Copy());
        }
        return days;
    }

    private static Census TakeStep(GeneratedModel model, Census now)
    {
        var next = now.Copy();
        foreach (var flow in model.Flows)
        {
            for (int group = 0; group < model.Groups; group++)
                next.Move(flow.From, flow.To, group, flow.Rate.ValueAt(now, group) / StepsPerDay);
        }
        return next;
    }
}
