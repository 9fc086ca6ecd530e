using BayesGlm.Inference.Rating;
using BayesGlm.Text.Json;

namespace BayesGlm;

/// <summary>
/// A multiplicative model as a tariff. A row's mean is its exposure, times the base rate, times its entry in each
/// table; under the logit link the product is its odds.
/// </summary>
public sealed class RelativityTables
{
    private readonly RelativityTable[] tables;
    private readonly string heading;
    private readonly double level;

    internal RelativityTables(
        Coefficient baseRate, NamedList<string> bases, RelativityTable[] tables, double level, string[] warnings)
    {
        (BaseRate, Bases, this.tables, this.level) = (baseRate, bases, tables, level);
        Warnings = Array.AsReadOnly(warnings);
        Tables = new([.. tables.Select(table => table.Name)], [.. tables.Select(table => table.Entries)], "table");
        heading = string.Join(", ", bases.Names.Zip(bases, (name, value) => $"{name} = {value}"));
    }

    /// <summary>
    /// The mean, or under the logit link the odds, at the base of every table and in a typical group, for one unit of
    /// exposure and without any offset.
    /// </summary>
    public Coefficient BaseRate { get; }

    /// <summary>The base level of each factor, and the base value of each number.</summary>
    public NamedList<string> Bases { get; }

    /// <summary>
    /// The multipliers, by table and then by level, as in <c>Tables["zone"]["C"]</c>. A number's are named by its
    /// values, or "per unit". An interaction's, such as <c>["zone:use"]["C:work"]</c>, apply on top of its parts' own.
    /// An estimate is NaN where the data do not determine it.
    /// </summary>
    public NamedList<NamedList<Coefficient>> Tables { get; }

    /// <summary>
    /// Ways in which this result may mislead, in plain words, with those of its fit. The summary prints them too.
    /// </summary>
    public IReadOnlyList<string> Warnings { get; }

    private IEnumerable<(RelativityTable Table, Coefficient Entry, bool IsBase)> Lines =>
        tables.SelectMany(table => table.Entries.Zip(table.IsBase, (entry, isBase) => (table, entry, isBase)));

    /// <summary>
    /// Writes the base rate and then every multiplier as CSV, with the columns table, level, relativity, lower, upper
    /// and base. An unknown number is an empty cell.
    /// </summary>
    /// <param name="path">The file to create or replace. If the write fails, an existing file stays whole.</param>
    public void WriteCsv(string path) => SavedFile.ReplaceText(path, WriteCsv);

    /// <inheritdoc cref="WriteCsv(string)"/>
    /// <param name="writer">Where to write. It is left open.</param>
    public void WriteCsv(TextWriter writer)
    {
        ArgumentNullException.ThrowIfNull(writer);
        writer.Write("table,level,relativity,lower,upper,base\n");
        Write($"({BaseRate.Name})", CsvText.Quote(heading), BaseRate, isBase: false);
        foreach ((RelativityTable table, Coefficient entry, bool isBase) in Lines)
        {
            Write(table.Name, table.HasNumbers ? entry.Name : CsvText.Quote(entry.Name), entry, isBase);
        }

        void Write(string table, string cell, Coefficient entry, bool isBase)
        {
            IEnumerable<string> numbers = NumbersOf(entry).Select(x => double.IsNaN(x) ? "" : Factors.Label(x));
            writer.Write($"{CsvText.Quote(table)},{cell},{string.Join(',', numbers)},{(isBase ? "TRUE" : "FALSE")}\n");
        }
    }

    /// <summary>The base rate and the tables, of which a long one is cut short, and then any warnings.</summary>
    public override string ToString()
    {
        const int MostShown = 60;
        var text = new TextTable("", "Relativity", Invariant($"{100 * level:G6}% from"), "to");
        Add(BaseRate.Name, BaseRate, isBase: false);
        foreach (RelativityTable table in tables)
        {
            text.Add(table.Name);
            foreach ((Coefficient entry, bool isBase) in table.Entries.Zip(table.IsBase).Take(MostShown))
            {
                Add("  " + entry.Name, entry, isBase);
            }

            if (table.Entries.Count > MostShown)
            {
                text.Add(Invariant($"  and {table.Entries.Count - MostShown} more"));
            }
        }

        string[] top = heading is "" ? [] : ["Base: " + TextTable.Clean(heading), ""];
        return string.Join(Environment.NewLine, [.. top, text.ToString(), .. TextTable.Warnings(Warnings)]);

        void Add(string label, Coefficient entry, bool isBase) =>
            text.Add([label, .. isBase ? ["1"] : NumbersOf(entry).Select(number => TextTable.Number(number))]);
    }

    private double[] NumbersOf(Coefficient entry)
    {
        (double lower, double upper) = entry.Interval(level);
        return [entry.Estimate, lower, upper];
    }
}
