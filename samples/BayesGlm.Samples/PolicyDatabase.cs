using MathNet.Numerics.Distributions;
using Microsoft.Data.Sqlite;

namespace BayesGlm.Samples;

/// <summary>A made-up book of motor policies, the same on every run, in a SQLite database that lives in memory.</summary>
internal static class PolicyDatabase
{
    private const int Policies = 20_000;

    private static readonly (string Name, double Frequency, double Severity)[] Zones = [("city", 1.5, 0.9), ("rural", 0.7, 1.2), ("town", 1, 1)];

    public static SqliteConnection Open()
    {
        var connection = new SqliteConnection("Data Source=:memory:");
        connection.Open();
        using SqliteCommand command = connection.CreateCommand();
        command.CommandText = "CREATE TABLE policies (zone TEXT, driver_age INTEGER, vehicle_value NUMERIC, garaged BOOLEAN, years REAL, claims INTEGER, claim_cost NUMERIC)";
        command.ExecuteNonQuery();

        command.CommandText = "INSERT INTO policies VALUES ($0, $1, $2, $3, $4, $5, $6)";
        var random = new Random(1);
        for (int policy = 0; policy < Policies; policy++)
        {
            command.Parameters.Clear();
            command.Parameters.AddRange(Simulate(random).Select((value, column) => new SqliteParameter($"${column}", value)));
            command.ExecuteNonQuery();
        }

        return connection;
    }

    private static object[] Simulate(Random random)
    {
        var zone = Zones[random.Next(Zones.Length)];
        int age = random.Next(18, 85);
        double value = Math.Round(LogNormal.Sample(random, Math.Log(15_000), 0.5)), years = random.Next(1, 13) / 12.0;
        bool isGaraged = random.NextDouble() < 0.4;

        double frequency = 0.15 * zone.Frequency * Math.Exp(Math.Pow((age - 55) / 40.0, 2)) * (isGaraged ? 0.8 : 1);
        double severity = 2_000 * zone.Severity * Math.Sqrt(value / 15_000);
        int claims = Poisson.Sample(random, frequency * years);
        double cost = claims == 0 ? 0 : Math.Round(Gamma.Sample(random, 2 * claims, 2 / severity), 2);

        // As in any real table, a few values were never entered.
        return [zone.Name, random.NextDouble() < 0.002 ? DBNull.Value : age, value, isGaraged, years, claims, cost];
    }
}
