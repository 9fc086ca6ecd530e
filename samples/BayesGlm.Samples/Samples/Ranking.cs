namespace BayesGlm.Samples;

internal sealed class Ranking : ISample
{
    public string Name => "ranking";

    public string Summary => "Ranks litters of rats by their risk of death, by empirical Bayes, so that small ones do not lead by luck.";

    public void Run(TextWriter output)
    {
        Dataset litters = SampleData.Read("low-iron-rats");
        EmpiricalBayesFit shrunk = Glm.FromFormula("cbind(dead, litter_size - dead) ~ hb", litters, Family.Binomial()).FitEmpiricalBayes();
        (double[] dead, double[] sizes) = (litters.Numbers("dead"), litters.Numbers("litter_size"));

        output.WriteLine(shrunk);
        output.WriteLine();
        output.WriteLine("The litters that died to the last pup tie on their raw rates, but not on their evidence:");
        output.WriteLine("rank  litter   dead   risk  95% interval    P(risk > 0.9)");
        foreach ((int place, ShrunkUnit litter) in shrunk.Rows.OrderByDescending(unit => unit.Mean).Index().Where(ranked => ranked.Item.Observed == 1))
        {
            (int row, (double lower, double upper)) = (litter.SourceIndex, litter.Interval(0.95));
            output.WriteLine(FormattableString.Invariant(
                $"{place + 1,4}  {row + 1,6}  {dead[row],2}/{sizes[row],-2}  {litter.Mean:F3}  {lower:F3} to {upper:F3}  {litter.ProbabilityAbove(0.9):F2}"));
        }
    }
}
