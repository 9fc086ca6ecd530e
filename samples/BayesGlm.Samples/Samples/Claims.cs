namespace BayesGlm.Samples;

internal sealed class Claims : ISample
{
    private const string Formula = "claims ~ s(age) + cut(power, c(0, 60, 90, Inf)) + lump(make, 50) + (1 | postcode)";

    public string Name => "claims";

    public string Summary => "A motor tariff from a SQLite file: fitted, checked, saved, used for a quote, and updated a year later.";

    public void Run(TextWriter output)
    {
        using var database = new PolicyDatabase();
        Dataset policies = database.Read(year: 1), fitted = policies.Where(row => row.Index % 4 > 0), heldOut = policies.Where(row => row.Index % 4 == 0);
        string folder = Directory.CreateDirectory(Path.Join(AppContext.BaseDirectory, "claims")).FullName;

        GlmFit frequency = Glm.FromFormula(Formula, fitted, Family.Poisson(), new() { Exposure = "years" }).Fit();
        output.WriteLine(frequency);
        SamplePlots.Save(frequency.Smooths["s(age)"].PlotSmooth(), "claims-by-age", output);

        string tariffFile = Path.Join(folder, "tariff.csv");
        frequency.Relativities(new() { Base = Dataset.Empty.With("age", [40]).With("power", [75]) }).WriteCsv(tariffFile);
        output.WriteLine($"Saved {tariffFile}");

        Assessment held = frequency.Assess(heldOut);
        output.WriteLine($"Held-out policies: Gini {held.Gini:F3}{Environment.NewLine}{held.Calibration()}");
        SamplePlots.Save(held.PlotLift(), "lift", output);
        SamplePlots.Save(held.PlotActualAgainstExpected("make"), "claims-by-make", output);

        // An average of several claims varies less than one does, so their number is a precision weight. A policy with none drops out.
        GlmFit severity = Glm.FromFormula("cost / claims ~ log(power)", fitted, Family.Gamma(Link.Log), new() { Weights = Weights.Precision("claims") }).Fit();

        string frequencyFile = Path.Join(folder, "frequency.json"), severityFile = Path.Join(folder, "severity.json");
        frequency.Save(frequencyFile);
        severity.Save(severityFile);
        output.WriteLine($"Saved {frequencyFile}, of {new FileInfo(frequencyFile).Length / 1000} kB");

        // A service does this once, at its start, and needs neither the database nor the formulas.
        Scorer<Quote> expectedClaims = GlmFit.Load(frequencyFile).CreateScorer<Quote>(), expectedCost = GlmFit.Load(severityFile).CreateScorer<Quote>();

        var quote = new Quote(Age: 30, Power: 100, Make: "B", Postcode: "P022", Years: 1);
        double claims = expectedClaims.Predict(quote), cost = expectedCost.Predict(quote);
        output.WriteLine(quote);
        output.WriteLine($"Expected claims {claims:F3} at {cost:F0} each: a pure premium of {claims * cost:F2}.");
        output.WriteLine($"To refer, at the age of 97: {string.Join("; ", expectedClaims.Extrapolations(quote with { Age = 97 }))}");

        // A year later the saved file is the prior. The postcodes' own effects are not carried over, as its warning says.
        GlmFit updated = Glm.FromFit(GlmFit.Load(frequencyFile), database.Read(year: 2), new() { Weight = 0.7 }).Fit();
        output.WriteLine(updated);
    }

    private sealed record Quote(int Age, int Power, string Make, string Postcode, double Years);
}
