namespace BayesGlm.Samples;

internal sealed class PiegorschCasella : ISample
{
    public string Name => "piegorsch-casella";

    public string Summary =>
        "Piegorsch and Casella (1990): empirical Bayes for three doses, under the logit and Whittemore's link.";

    public void Run(TextWriter output)
    {
        Dataset rats = SampleData.Read("nasal-toxicity");
        Glm Model(Link link) => Glm.FromFormula("cbind(inflamed, rats - inflamed) ~ dose", rats, Family.Binomial(link));

        EmpiricalBayesFit logit = Model(Link.Logit).FitEmpiricalBayes();
        EmpiricalBayesFit known = Model(Link.Logit).FitEmpiricalBayes(new() { VarianceFromCoefficientsOnly = true });
        PaperTable.Write(output, "Section 3.2: the logit link", "Quantity | Printed | Recomputed",
            $"λ | 102.22 | {logit.PriorPrecision:F4}",
            $"β | −1.18, 0.0082 | {Estimates(logit):S4}",
            $"prior means | 0.236, 0.613, 0.891 | {logit.Rows.Select(unit => unit.PriorMean):F4}",
            $"posterior means | 0.216, 0.649, 0.875 | {Means(logit):F4}",
            $"variances, by formula (2.3) | 0.00301, 0.00306, 0.00166 | {Variances(logit):F6}",
            $"variances, with λ taken as known | the same | {Variances(known):F6}");

        EmpiricalBayesFit held = Model(Link.Whittemore(15.02)).FitEmpiricalBayes(new() { PriorPrecision = 129.25 });
        EmpiricalBayesFit free = Model(Link.Logit).FitEmpiricalBayes(new() { EstimateLinkGamma = true });
        PaperTable.Write(output, "Section 4.2: Whittemore's link",
            "Quantity | Printed | At the printed γ and λ | At the maximum",
            $"λ | 129.25 | {held.PriorPrecision:F2} | {free.PriorPrecision:F2}",
            $"γ | 15.02 | 15.02 | {free.LinkGamma!.Estimate:F3}",
            $"β | 2.72, 0.000706 | {Estimates(held):S4} | {Estimates(free):S4}",
            $"posterior means | 0.182, 0.718, 0.839 | {Means(held):F4} | {Means(free):F4}",
            $"variances | 0.00292, 0.00268, 0.00163 | {Variances(held):F6} | {Variances(free):F6}",
            $"log-likelihood | | {held.LogLikelihood:F4} | {free.LogLikelihood:F4}");
    }

    private static IEnumerable<double> Estimates(EmpiricalBayesFit fit) =>
        fit.Coefficients.Select(each => each.Estimate);

    private static IEnumerable<double> Means(EmpiricalBayesFit fit) => fit.Rows.Select(unit => unit.Mean);

    private static IEnumerable<double> Variances(EmpiricalBayesFit fit) => fit.Rows.Select(unit => unit.Variance);
}
