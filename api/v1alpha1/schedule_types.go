package v1alpha1

import (
	"regexp"
	"slices"
	"strings"
	"time"

	"k8s.io/apimachinery/pkg/util/validation/field"
)

// Schedule refits the map at set times. Runs never overlap, and missed times collapse into one run.
type Schedule struct {
	// Cron is five fields (minute, hour, day of the month, month, day of the week) as in a CronJob,
	// such as "0 3 * * 1" for Mondays at 03:00, or one of @hourly, @daily, @weekly, @monthly, @yearly.
	// +kubebuilder:validation:MinLength=1
	// +kubebuilder:validation:MaxLength=256
	// +kubebuilder:validation:XValidation:rule=`oldSelf == optional.of(self) || self.matches(r'^\s*(@(hourly|daily|midnight|weekly|monthly|yearly|annually)|([*?,+-]|/[+]?[0-9]+|(0*[1-5]?[0-9])\b)+\s+([*?,+-]|/[+]?[0-9]+|(0*(1?[0-9]|2[0-3]))\b)+\s+([*?,+-]|/[+]?[0-9]+|(0*([1-9]|[12][0-9]|3[01]))\b)+\s+([*?,+-]|/[+]?[0-9]+|(0*([1-9]|1[0-2])|(?i:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec))\b)+\s+([*?,+-]|/[+]?[0-9]+|(0*[0-6]|(?i:sun|mon|tue|wed|thu|fri|sat))\b)+)\s*$')`,optionalOldSelf=true,message="give minute (0-59), hour (0-23), day (1-31), month (1-12) and weekday (0-6), such as 0 3 * * 1, or a name such as @weekly"
	// +required
	Cron string `json:"cron"`

	// TimeZone is the IANA name of the zone in which cron is read, such as Europe/Paris.
	// +kubebuilder:default=UTC
	// +kubebuilder:validation:MaxLength=64
	// +kubebuilder:validation:XValidation:rule="oldSelf == optional.of(self) || (self != 'Local' && !self.contains(':') && timestamp(0).getHours(self) >= 0)",optionalOldSelf=true,message="give an IANA name, such as Europe/Paris"
	// +optional
	TimeZone string `json:"timeZone,omitempty"`
}

func (s *Schedule) validate(path *field.Path) field.ErrorList {
	if s == nil {
		return nil
	}
	return slices.Concat(
		rule(path.Child("cron"), s.Cron != "", `give five fields, such as "0 3 * * 1"`),
		noLongerThan(path.Child("cron"), s.Cron, 256),
		noLongerThan(path.Child("timeZone"), s.TimeZone, 64),
	)
}

// cronField matches a list of ranges and steps of these values.
func cronField(values string) string { return `([*?,+-]|/[+]?[0-9]+|(` + values + `)\b)+` }

var cronForm = regexp.MustCompile(`^\s*(@(hourly|daily|midnight|weekly|monthly|yearly|annually)|` + strings.Join([]string{
	cronField(`0*[1-5]?[0-9]`),
	cronField(`0*(1?[0-9]|2[0-3])`),
	cronField(`0*([1-9]|[12][0-9]|3[01])`),
	cronField(`0*([1-9]|1[0-2])|(?i:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)`),
	cronField(`0*[0-6]|(?i:sun|mon|tue|wed|thu|fri|sat)`),
}, `\s+`) + `)\s*$`)

func (s *Schedule) validateNew(path *field.Path) field.ErrorList {
	if s == nil {
		return nil
	}
	_, err := time.LoadLocation(s.TimeZone)
	return slices.Concat(
		rule(path.Child("cron"), cronForm.MatchString(s.Cron),
			"give minute (0-59), hour (0-23), day (1-31), month (1-12) and weekday (0-6), such as 0 3 * * 1, or a name such as @weekly"),
		rule(path.Child("timeZone"), err == nil && s.TimeZone != "Local", "give an IANA name, such as Europe/Paris"),
	)
}
