using System.Text;
using System.Text.RegularExpressions;

namespace BayesGlm.Data.Csv;

/// <summary>Decides what a column of text is: logical, numbers, a factor, or something that a model must not take for a factor.</summary>
internal sealed partial class TextInterpreter
{
    private const string AsFactor = "If the values are categories, use factor() in the formula or list the column in CsvOptions.TextColumns.";

    private static readonly string[] TrueWords = ["TRUE", "T", "WAHR", "VRAI", "VERDADERO"];
    private static readonly string[] FalseWords = ["FALSE", "F", "FALSCH", "FAUX", "FALSO"];
    private static readonly string[][] Answers = [["no", "yes"], ["n", "y"]];

    private readonly FactorVariable text;
    private readonly NumberStyle style;

    // Each level in use, in order of appearance.
    private readonly Level[] levels;

    private TextInterpreter(FactorVariable text, NumberStyle style)
    {
        (this.text, this.style) = (text, style);
        int[] counts = new int[text.Levels.Length];
        List<int> firstRows = [];
        for (int row = 0; row < text.Length; row++)
        {
            if (!text.IsMissing(row) && counts[text.Codes[row]]++ == 0)
            {
                firstRows.Add(row);
            }
        }

        levels = [.. firstRows.Select(row => new Level(text.Levels[text.Codes[row]], text.Codes[row], row, counts[text.Codes[row]]))];
    }

    private string Subject => $"Column {Quoted.Text(text.Name)}";

    /// <summary>Enough levels to judge a pattern by, in a column that may have millions.</summary>
    private Level[] FirstLevels => levels[..Math.Min(levels.Length, 1_000)];

    [GeneratedRegex(
        """
        ^( \d{4}[-/.]\d\d?[-/.]\d\d? | \d\d?[-/.]\d\d?[-/.](\d{4}|\d\d)
         | \d\d?\.?[-\ ]\p{L}{3,9}\.?,?[-\ ](\d{4}|\d\d) | \p{L}{3,9}\.?\ \d\d?,?\ \d{4} | \d\d?:\d\d(:\d\d(\.\d+)?)?(\ ?[AP]M)? )
        ( ,?[T\ ]\d\d?:\d\d.* )?$
        """,
        RegexOptions.IgnorePatternWhitespace | RegexOptions.ExplicitCapture)]
    private static partial Regex Date { get; }

    // Such as 12.5 kg, $1,200, 40%, (15) and <0.5.
    [GeneratedRegex(@"^[-+(<>~\p{Sc} ]{0,4}\d[\d.,\s]{0,30}[^\d]{0,12}$")]
    private static partial Regex DecoratedNumber { get; }

    public static StoredColumn Interpret(FactorVariable text, NumberStyle style) => new TextInterpreter(text, style).Interpret();

    /// <summary>The label that a cell gets in a column that is read as numbers or as logical values: 1 for 01, and FALSE for F.</summary>
    public static string Respelled(string cell) =>
        NumberText.TryParse(cell, '.', out double number) ? Factors.Label(number)
        : Truth(cell) is bool truth ? FactorVariable.LogicalLevels[truth ? 1 : 0]
        : cell;

    private static bool? Truth(string word) =>
        TrueWords.Contains(word, StringComparer.OrdinalIgnoreCase) ? true : FalseWords.Contains(word, StringComparer.OrdinalIgnoreCase) ? false : null;

    private static int Rows(IEnumerable<Level> some) => some.Sum(level => level.Count);

    private StoredColumn Interpret() =>
        AsLogical() ?? AsAnswers() ?? AsNumbers() ?? AsDates() ?? (WhyNotCategories() is { } objection ? Unfit(objection) : new(text));

    private StoredColumn Unfit(string objection) => new(text) { Objection = objection, Reinterpret = RereadWith(style) };

    private static Func<FactorVariable, StoredColumn> RereadWith(NumberStyle style) => rows => Interpret(rows, style);

    private StoredColumn? AsLogical()
    {
        // A column that is all F is likelier to be of females than of falsehoods.
        if (levels is [] or [{ Text.Length: 1 }] || !levels.All(level => Truth(level.Text) is not null))
        {
            return null;
        }

        bool?[] truths = Array.ConvertAll(text.Levels, Truth);
        return new(Factors.FromLogical(text.Name, text.Codes.Select(code => code < 0 ? null : truths[code])));
    }

    /// <summary>Yes and no in any case stay text, each spelled as it first appears. No comes first, which sorting "Yes" and "no" would miss.</summary>
    private StoredColumn? AsAnswers()
    {
        foreach (string[] words in Answers)
        {
            int Code(string level) => Array.FindIndex(words, word => word.Equals(level, StringComparison.OrdinalIgnoreCase));
            if (levels.All(level => Code(level.Text) >= 0) && levels.Select(level => level.Text).DistinctBy(Code).OrderBy(Code).ToArray() is [_, _] spellings)
            {
                int[] codes = Array.ConvertAll(text.Levels, Code);
                return new(new FactorVariable(text.Name, Array.ConvertAll(text.Codes, code => code < 0 ? -1 : codes[code]), spellings));
            }
        }

        return null;
    }

    private StoredColumn? AsNumbers()
    {
        var collector = new NumberCollector(style.GivenMark, levels.Length);
        if (!levels.All(level => collector.TryAdd(level.Text)))
        {
            return null;
        }

        if (collector.ToArray(style) is not { } numbers || (collector.HasPointsAsGroups && CommasMayBeSlips()))
        {
            var example = levels.First(level => (level.Has('.') || level.Has(',')) && level.Reads('.') && level.Reads(','));
            return Unfit($"{Subject} has {example}, where the mark may be a decimal mark or may group thousands. Set CsvOptions.DecimalMark to '.' or ','.");
        }

        double[] byCode = new double[text.Levels.Length];
        foreach (var (level, number) in levels.Zip(numbers))
        {
            byCode[level.Code] = number;
        }

        double[] values = Array.ConvertAll(text.Codes, code => code < 0 ? double.NaN : byCode[code]);
        return collector.HasLongIntegers ? StoredColumn.WithExactLabels(values, text) : new(new NumericVariable(text.Name, values));
    }

    /// <summary>A few cells like 2,5 among many like 1.234 do not prove that those are thousands; one like 1.234,5 does.</summary>
    private bool CommasMayBeSlips()
    {
        Level[] pointed = [.. levels.Where(level => level.Has('.'))];
        return style.GivenMark is null
            && pointed.All(level => level.Reads('.'))
            && Rows(pointed) > Rows(levels.Where(level => level.Has(',')));
    }

    private StoredColumn? AsDates() =>
        2 * Rows(FirstLevels.Where(level => Date.IsMatch(level.Text))) > Rows(FirstLevels) ? StoredColumn.FromDates(text) : null;

    private string? WhyNotCategories() => StrayText() ?? Units() ?? NearDuplicates();

    private string? StrayText()
    {
        // Inf does not count, or a column of "inf" and "sup" would pass for numbers.
        Level[] withDigits = [.. levels.Where(level => level.Text.Any(char.IsDigit))];
        char mark = style.GivenMark ?? ".,".MaxBy(mark => Rows(withDigits.Where(level => level.Reads(mark))));
        Level[] numbers = [.. withDigits.Where(level => level.Reads(mark))];
        Level[] strays = [.. levels.Where(level => !level.Reads(mark))];
        if (Rows(numbers) <= Rows(strays) && (numbers.Length < 3 || numbers.Length <= strays.Length))
        {
            // All of them may be numbers, written with the other decimal mark.
            return levels.All(level => NumberText.IsNumber(level.Text)) && style.GivenMark is not null
                ? $"{Subject} has {strays[0]}, which is not a number with the decimal mark '{style.GivenMark}'. Change CsvOptions.DecimalMark. {AsFactor}"
                : null;
        }

        string others = Rows(strays) > 1 ? FormattableString.Invariant($" (the first of {Rows(strays)} such cells)") : "";
        string correct = strays[0].FirstRow == 0 ? "Delete that row if it gives units; otherwise correct" : "Correct";
        return $"{Subject} holds numbers, but has {strays[0]}{others}. {correct} the cell, or list its text in CsvOptions.MissingValues. {AsFactor}";
    }

    /// <summary>A few doses such as "10 mg", each used often, are categories; measurements that mostly differ are not.</summary>
    private string? Units()
    {
        bool mostlyDiffer = levels.Length > 20 || (levels.Length > 3 && 2 * levels.Length > Rows(levels));
        return mostlyDiffer && 10 * FirstLevels.Count(level => DecoratedNumber.IsMatch(level.Text)) > 8 * FirstLevels.Length
            ? $"{Subject} holds numbers with units or signs, such as {levels.FirstOrDefault(level => !NumberText.IsNumber(level.Text), levels[0])}. Leave only the numbers. {AsFactor}"
            : null;
    }

    private string? NearDuplicates()
    {
        var first = new Dictionary<string, Level>(StringComparer.OrdinalIgnoreCase);
        foreach (var level in levels)
        {
            string key = TextCollector.Normalized(level.Text, NormalizationForm.FormKC).TrimEnd('.');
            if (!first.TryAdd(key, level))
            {
                string difference = level.Text.Equals(first[key].Text, StringComparison.OrdinalIgnoreCase) ? "case" : "how they are typed";
                return $"{Subject} has {first[key]} and {level}, which differ only in {difference}. "
                    + "Spell them alike or, if they are different categories, list the column in CsvOptions.TextColumns.";
            }
        }

        return null;
    }

    private readonly record struct Level(string Text, int Code, int FirstRow, int Count)
    {
        public bool Has(char mark) => NumberText.Narrowed(Text).Contains(mark);

        public bool Reads(char decimalMark) => NumberText.TryParse(Text, decimalMark, out _);

        public override string ToString() => $"{Quoted.Text(Text)} in {Dataset.RowName(FirstRow)}";
    }
}
