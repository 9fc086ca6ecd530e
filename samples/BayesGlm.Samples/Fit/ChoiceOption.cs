using System.CommandLine;
using System.CommandLine.Parsing;
using System.Globalization;

namespace BayesGlm.Samples.Fit;

/// <summary>An option that takes one of several names, some with numbers, as in <c>tweedie:1.5</c>. Case and hyphens do not matter.</summary>
internal sealed class ChoiceOption<T> : Option<T>
{
    private readonly (string Pattern, Func<double[], T> Make)[] choices;

    /// <summary>A pattern is a name, then perhaps a colon and the names of its numbers with commas between.</summary>
    public ChoiceOption(string name, string description, params (string Pattern, Func<double[], T> Make)[] choices)
        : base(name)
    {
        this.choices = choices;
        Description = $"{description} One of {Patterns}.";
        HelpName = "name";
        Arity = ArgumentArity.ExactlyOne;
        CustomParser = Parse;
    }

    private string Patterns => string.Join(", ", choices.Select(choice => choice.Pattern));

    /// <summary>The choice that a name without numbers stands for, or the default if there is none.</summary>
    public T? Find(string name) => Array.Find(choices, choice => Split(choice.Pattern) is (var known, []) && known == Split(name).Name).Make is { } make ? make([]) : default;

    private static (string Name, string[] Numbers) Split(string text)
    {
        string[] parts = text.Split(':', ',');
        return (string.Concat(parts[0].Where(char.IsLetterOrDigit)).ToUpperInvariant(), parts[1..]);
    }

    private T? Parse(ArgumentResult result)
    {
        string text = result.Tokens[0].Value;
        var (name, parts) = Split(text);
        double[] numbers = Array.ConvertAll(parts, part => double.TryParse(part, CultureInfo.InvariantCulture, out double number) ? number : double.NaN);
        var (_, make) = Array.Find(choices, choice => Split(choice.Pattern) is var known && known.Name == name && known.Numbers.Length == numbers.Length);
        if (make is null || numbers.Contains(double.NaN))
        {
            result.AddError($"{Name} cannot be '{text}'. Give one of {Patterns}.");
            return default;
        }

        return make(numbers);
    }
}
