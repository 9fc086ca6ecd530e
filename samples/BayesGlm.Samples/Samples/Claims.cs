using Microsoft.Data.Sqlite;

namespace BayesGlm.Samples;

internal sealed class Claims : ISample
{
    public string Name => "claims";

    public string Summary => "Claim frequency and severity from a SQLite table, saved, loaded and used to price one quote.";

    public void Run(TextWriter output)
    {
        using SqliteConnection database = PolicyDatabase.Open();
        using var query = new SqliteCommand("SELECT * FROM policies", database);
        using SqliteDataReader reader = query.ExecuteReader();
        Dataset policies = Dataset.FromReader(reader).WithReference("zone", "town");

        GlmFit frequency = Glm.FromFormula("claims ~ zone + poly(driver_age, 2) + garaged", policies, Family.Poisson(), new() { Exposure = "years" }).Fit();
        output.WriteLine(frequency);

        // An average of several claims varies less than one does, so their number is a precision weight. A policy with none drops out.
        GlmFit severity = Glm.FromFormula(
            "claim_cost / claims ~ zone + log(vehicle_value)", policies, Family.Gamma(Link.Log), new() { Weights = Weights.Precision("claims") }).Fit();
        output.WriteLine(severity);

        DirectoryInfo models = Directory.CreateTempSubdirectory();
        string frequencyFile = Path.Join(models.FullName, "frequency.json"), severityFile = Path.Join(models.FullName, "severity.json");
        frequency.Save(frequencyFile);
        severity.Save(severityFile);

        // A service does this once, at its start, and needs neither the database nor the formulas.
        Scorer<Quote> expectedClaims = GlmFit.Load(frequencyFile).CreateScorer<Quote>(), expectedCost = GlmFit.Load(severityFile).CreateScorer<Quote>();
        models.Delete(recursive: true);

        var quote = new Quote(Zone: "city", DriverAge: 30, VehicleValue: 22_000m, Garaged: true, Years: 1);
        double claims = expectedClaims.Predict(quote), cost = expectedCost.Predict(quote);
        output.WriteLine(quote);
        output.WriteLine($"Expected claims {claims:F3} at {cost:F0} each: a pure premium of {claims * cost:F2}.");
    }

    private sealed record Quote(string Zone, int DriverAge, decimal VehicleValue, bool Garaged, double Years);
}
