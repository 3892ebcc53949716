using System.Numerics;
using System.Numerics.Tensors;
using Afp.Augment.Steps;

namespace Afp.Training.Denoising;

/// <summary>
/// Improvises on one struck or plucked instrument in a hall: a piano, a lute or a harpsichord. Such music is sparse and
/// often quiet, and freely licensed libraries have little of it.
/// </summary>
internal sealed class Soloist
{
    private const int MostPartials = 16;
    private const double ReleaseSeconds = 0.08;

    private static readonly int[] Scale = [0, 2, 4, 5, 7, 9, 11];

    private readonly Random _random;
    private readonly int _sampleRate;
    private readonly double _keySemitones;
    private readonly double _darkness;
    private readonly double _pluckPoint;
    private readonly double _ringSeconds;
    private readonly double _stiffness;
    private readonly double _pedalSeconds;

    private Soloist(int sampleRate, Random random)
    {
        _random = random;
        _sampleRate = sampleRate;
        _keySemitones = random.Between(-6, 6);
        _darkness = random.Between(0.5, 2.5);
        _pluckPoint = random.Between(0.08, 0.25);
        _ringSeconds = random.BetweenLog(0.3, 2);
        _stiffness = random.BetweenLog(1e-5, 5e-4);
        _pedalSeconds = random.BetweenLog(0.02, 1);
    }

    public static float[] Play(int length, int sampleRate, SoundLibrary sounds, Random random)
    {
        var soloist = new Soloist(sampleRate, random);
        float[] music = new float[length];
        double beatSeconds = random.BetweenLog(0.12, 0.5);
        for (int voice = random.Next(2, 5) - 1; voice >= 0; voice--)
        {
            soloist.PlayVoice(music, lowestDegree: 4 - (6 * voice), beatSeconds);
        }

        var hall = new Take(music, sampleRate, sounds, random);
        new Sometimes(0.7, new Response(SoundKind.Room)).Apply(hall);
        TensorPrimitives.Multiply(hall.Samples, 0.1f / (Level.Rms(hall.Samples) + 1e-9f), hall.Samples);

        // The hiss of the recording itself, without which the silence between partials would hold peaks.
        TensorPrimitives.MultiplyAdd(random.WhiteNoise(length), 0.1f * Level.FromDb(random.Between(-60, -40)), hall.Samples, hall.Samples);
        return hall.Samples;
    }

    private void PlayVoice(float[] music, int lowestDegree, double beatSeconds)
    {
        const int RangeDegrees = 10;
        int degree = _random.Next(RangeDegrees);
        int longestBeats = _random.Next(1, 5);
        for (double beat = 0; beat * beatSeconds * _sampleRate < music.Length;)
        {
            degree = Math.Clamp(degree + _random.Next(-3, 4), 0, RangeDegrees);
            int beats = _random.Next(1, longestBeats + 1);
            int start = (int)(((beat * beatSeconds) + _random.Between(0, 0.025)) * _sampleRate);
            Strike(music.AsSpan(Math.Min(start, music.Length)), HertzOf(lowestDegree + degree), (beats * beatSeconds) + _pedalSeconds);
            beat += beats;
        }
    }

    private double HertzOf(int degree)
    {
        int octave = (int)Math.Floor(degree / (double)Scale.Length);
        return 262 * Math.Pow(2, octave + ((Scale[degree - (octave * Scale.Length)] + _keySemitones) / 12));
    }

    private void Strike(Span<float> music, double hertz, double heldSeconds)
    {
        float force = Level.FromDb(_random.Between(-12, 0));
        int held = Math.Min(music.Length, (int)(heldSeconds * _sampleRate));
        int released = Math.Min(music.Length - held, (int)(4 * ReleaseSeconds * _sampleRate));
        for (int partial = 1; partial <= MostPartials && partial * hertz < 0.45 * _sampleRate; partial++)
        {
            double partialHertz = partial * hertz * Math.Sqrt(1 + (_stiffness * partial * partial));
            double amplitude = force * Math.Abs(Math.Sin(Math.PI * partial * _pluckPoint)) / Math.Pow(partial, _darkness) * _random.BetweenLog(0.5, 2);
            double turn = 2 * Math.PI * partialHertz / _sampleRate;
            var phasor = new Complex(amplitude, 0);
            phasor = Ring(music[..held], phasor, turn, _ringSeconds / (1 + (partialHertz / 1500)));
            Ring(music.Slice(held, released), phasor, turn, ReleaseSeconds);
        }
    }

    private Complex Ring(Span<float> music, Complex phasor, double turn, double decaySeconds)
    {
        var step = Complex.FromPolarCoordinates(Math.Exp(-1 / (decaySeconds * _sampleRate)), turn);
        foreach (ref float sample in music)
        {
            sample += (float)phasor.Imaginary;
            phasor *= step;
        }

        return phasor;
    }
}
