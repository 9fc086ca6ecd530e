using MathNet.Numerics.Distributions;
using Microsoft.Data.Sqlite;

namespace BayesGlm.Samples;

/// <summary>Two years of made-up motor policies, the same on every run, in a temporary SQLite file.</summary>
internal sealed class PolicyDatabase : IDisposable
{
    private const int Policies = 80_000, Postcodes = 300, Makes = 12;

    private readonly string path = Path.GetTempFileName();
    private readonly SqliteConnection connection;

    public PolicyDatabase()
    {
        connection = new(new SqliteConnectionStringBuilder { DataSource = path, Pooling = false }.ToString());
        connection.Open();
        using SqliteTransaction transaction = connection.BeginTransaction();
        using SqliteCommand command = connection.CreateCommand();
        command.CommandText = "CREATE TABLE policies (year INTEGER, age INTEGER, power INTEGER, make TEXT, postcode TEXT, years REAL, claims INTEGER, cost NUMERIC)";
        command.ExecuteNonQuery();

        command.CommandText = "INSERT INTO policies VALUES ($0, $1, $2, $3, $4, $5, $6, $7)";
        var random = new Random(1);
        for (int policy = 0; policy < Policies; policy++)
        {
            command.Parameters.Clear();
            command.Parameters.AddRange(Simulate(policy < Policies * 3 / 4 ? 1 : 2, random).Select((value, column) => new SqliteParameter($"${column}", value)));
            command.ExecuteNonQuery();
        }

        transaction.Commit();
    }

    public Dataset Read(int year)
    {
        using var query = new SqliteCommand("SELECT * FROM policies WHERE year = $year", connection);
        query.Parameters.AddWithValue("$year", year);
        using SqliteDataReader reader = query.ExecuteReader();
        return Dataset.FromReader(reader);
    }

    public void Dispose()
    {
        connection.Dispose();
        File.Delete(path);
    }

    private static object[] Simulate(int year, Random random)
    {
        int age = random.Next(18, 85), power = (int)LogNormal.Sample(random, Math.Log(75), 0.3), postcode = random.Next(Postcodes);
        int make = Math.Min(Geometric.Sample(random, 0.5) - 1, Makes - 1);
        double years = random.Next(3, 13) / 12.0;

        double ofAge = Math.Exp(1.2 * Math.Exp((18 - age) / 9.0)), ofPower = power <= 60 ? 0.8 : power <= 90 ? 1 : 1.3;
        double frequency = 0.15 * ofAge * ofPower * (make % 2 == 0 ? 1 : 1.2) * Math.Exp(0.4 * Math.Sin(postcode));
        double severity = 2_000 * Math.Sqrt(power / 75.0);
        int claims = Poisson.Sample(random, frequency * years);
        double cost = claims == 0 ? 0 : Math.Round(Gamma.Sample(random, 2 * claims, 2 / severity), 2);

        // As in any real table, a few values were never entered.
        return [year, random.NextDouble() < 0.002 ? DBNull.Value : age, power, $"{(char)('A' + make)}", $"P{postcode:D3}", years, claims, cost];
    }
}
