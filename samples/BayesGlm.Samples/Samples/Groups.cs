namespace BayesGlm.Samples;

internal sealed class Groups : ISample
{
    public string Name => "groups";

    public string Summary => "A line for each person in a sleep study, and predictions for a known, a new and a typical one.";

    public void Run(TextWriter output)
    {
        Dataset sleep = SampleData.Read("sleepstudy");
        GlmFit fit = Glm.FromFormula("Reaction ~ Days + (Days | Subject)", sleep, Family.Normal()).Fit();
        output.WriteLine(fit);
        output.WriteLine();

        GroupEffects people = fit.Groups["Subject"];
        string worst = people.Levels.MaxBy(level => people.Effect(level, "Days").Estimate)!;
        output.WriteLine($"Subject {worst} slows down most, by {people.Effect(worst, "Days").Estimate:F1} ms a day more than is typical.");

        Dataset lastDay = Dataset.Empty.With("Days", [9, 9]).With("Subject", [worst, "someone new"]);
        IReadOnlyList<Prediction> means = fit.PredictMean(lastDay);
        Prediction typical = fit.WithoutGroups().PredictMean(lastDay)[0];
        output.WriteLine("Mean reaction on day 9, with 95% intervals:");
        output.WriteLine($"  subject {worst}: {means[0].Estimate:F0} {means[0].Interval():F0}");
        output.WriteLine($"  someone new: {means[1].Estimate:F0} {means[1].Interval():F0}");
        output.WriteLine($"  the typical person: {typical.Estimate:F0} {typical.Interval():F0}");
    }
}
