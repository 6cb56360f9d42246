using System.Buffers;

namespace ClusterMcd.Tables.Texts;

/// <summary>
/// Tells the terms that say nothing of a topic, such as articles and pronouns. A language's fillers count only where the texts show
/// that language, since the German "war" and the French "son" mean something in English.
/// </summary>
internal sealed class Fillers
{
    /// <summary>A language is present if this many of its commonest words are each in a share of the texts.</summary>
    private const int TellingWords = 3;
    private const double TellingShare = 0.03;

    private static readonly SearchValues<char> Characters = SearchValues.Create(FillerWords.Characters);

    private readonly HashSet<string> words = [.. Split(FillerWords.English)];

    public Fillers(TermCounts counts)
    {
        double often = Math.Max(2, TellingShare * counts.Texts);
        bool IsFrequent(string word) => counts.TextsByTerm.GetValueOrDefault(word) >= often;

        foreach ((string commonest, string others) in FillerWords.Languages)
        {
            if (Split(commonest).Count(IsFrequent) >= TellingWords)
                words.UnionWith(Split($"{commonest} {others}"));
        }
    }

    public bool Contains(string term) => words.Contains(term) || !term.AsSpan().ContainsAnyExcept(Characters);

    private static string[] Split(string list) => list.Split([' ', '\r', '\n'], StringSplitOptions.RemoveEmptyEntries);
}
