using System.Text.RegularExpressions;
using BayesGlm.Formulas;

namespace BayesGlm.Tests.Formulas;

/// <summary>However a formula is mangled, it gives a design or a <see cref="GlmException"/>, with bounded work.</summary>
public partial class FormulaMutationTests
{
    private const long MostBytes = 50_000_000;

    private static readonly string[] Sound =
    [
        "y ~ a * b * x - a:b + offset(log(z))",
        "cbind(y, k) ~ (a + b + x)^2L + 0 + z %in% c / flag",
        "y ~ poly(x, `my var`, degree = 2, raw = FALSE):scale(z, center = -1, scale = T) + .",
        "relevel(c, ref = 2) ~ factor(a, levels = c('lo', 'Mid', 'hi', 's'), labels = 1:4) * poly(x, 3)",
        "I(y > 2) ~ ifelse(a == \"lo\" & !flag | x <= 0, pmax(x, 1e-3), -z %% 2) + relevel(as.factor(k), '10')",
        "factor(y > 1, c(TRUE, FALSE), 'L') ~ factor(floor(x), labels = 'n') + log(z, base = 2) + I(x^-2 %/% pi)",
        "y ~ ns(x, 3) + bs(z) * cut(x, c(-Inf, 0, Inf))",
        "y ~ interaction(lump(c, 7), k) + x",
        "y ~ is.na(b) * round(z) + x",
    ];

    private static readonly string[] Pieces =
    [
        .. Sound.SelectMany(Tokens).Distinct(),
        "0", "20", "5000", "1e308", "1e-320", "99999999999L", "1.5L", "L", "''", "``", "'", "`", "\\", "\0", "\ud800", "é", "c()", "polym", "NA", "1:9999",
    ];

    [Fact]
    public void OnlyAGlmExceptionComesOut()
    {
        int count = int.Parse(Environment.GetEnvironmentVariable("BAYESGLM_MUTATED_FORMULAS") ?? "4000", System.Globalization.CultureInfo.InvariantCulture);
        int accepted = 0;
        Enumerable.Range(0, count).Select(Mutate).Should().AllSatisfy(formula =>
        {
            long before = GC.GetAllocatedBytesForCurrentThread();
            Exception? fault = Record.Exception(() => Use(formula));
            (fault is GlmException ? null : fault).Should().BeNull();
            (GC.GetAllocatedBytesForCurrentThread() - before).Should().BeLessThan(MostBytes);
            accepted += fault is null ? 1 : 0;
        });
        accepted.Should().BeInRange(count / 20, count / 2, "the mutations must reach past the parser, and must break something");
    }

    [Fact]
    public void TheFormulasAreSoundBeforeTheyAreMangled() => Sound.Should().AllSatisfy(Use);

    private static void Use(string formula)
    {
        DesignEncoding encoding = Designs.Encode(formula).Encoding;
        encoding.Encode(Designs.Rows, ignored: Designs.Bind(formula).Incomplete).Design.Columns.Should().Be(encoding.ColumnNames.Count);
        encoding.EvaluateResponse(Designs.Rows);
        _ = new RowEncoder(encoding);
    }

    private static string Mutate(int seed)
    {
        var random = new Random(seed);
        List<string> tokens = [.. Tokens(Sound[seed % Sound.Length])];
        for (int edits = 1 + random.Next(2); edits > 0; edits--)
        {
            int at = random.Next(tokens.Count), length = Math.Min(1 + random.Next(6), tokens.Count - at);
            string[] alike = Array.FindAll(Pieces, piece => char.IsLetterOrDigit(piece[0]) == char.IsLetterOrDigit(tokens[at][0]));
            switch (random.Next(6))
            {
                case 0:
                    tokens.RemoveRange(at, length);
                    break;
                case 1:
                    tokens.Insert(at, Pieces[random.Next(Pieces.Length)]);
                    break;
                case 2:
                    tokens.InsertRange(at, [.. Enumerable.Repeat(tokens.GetRange(at, length), random.Next(2) == 0 ? 1 : 200).SelectMany(run => run)]);
                    break;
                default:
                    tokens[at] = alike[random.Next(alike.Length)];
                    break;
            }
        }

        return string.Join(' ', tokens);
    }

    private static IEnumerable<string> Tokens(string formula) => Token().Matches(formula).Select(match => match.Value);

    [GeneratedRegex("""`[^`]*`|'[^']*'|"[^"]*"|%[a-z/]*%|[=<]=|1e-3|[\w.]+|\S""")]
    private static partial Regex Token();
}
